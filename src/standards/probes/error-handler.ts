import assert from 'node:assert/strict';
import type { ScriptedProbe } from '../probe.js';
import { featuresOf, type ServiceView } from '../view.js';
import { eventually, hasError, need, same, summaryOf } from './assert.js';

const CAUSE = 'a cause for the log alone';

export function errorHandlerProbes(
  { default_language }: { default_language: string },
  service: ServiceView,
): ScriptedProbe[] {
  const definitionOf = (code: unknown): ServiceView['errors'][number] | undefined =>
    service.errors.find((each) => each.code === code);
  return [
    {
      name: 'responds to an unknown route with an error of the catalogue',
      async outside({ send, unknownPath }) {
        const response = await send({ path: need(unknownPath, 'It leaves out unknown routes.') });
        // An app may have a route for every path, or a last handler of its own.
        need(service.operations.length > 0 || response.error?.code, 'The app took the request.');
        const expected = definitionOf(response.error?.code)?.status;
        const what = `An unknown route got ${summaryOf(response)}, which the catalogue lacks`;
        assert(response.status === expected || service.operations.length === 0, what);
      },
    },
    {
      name: 'keeps the cause of an unexpected error from the caller, and logs it',
      async run(lab) {
        const call = await lab.call();
        await lab.restart({ LOG_LEVEL: 'error' });
        const response = await lab.send(call, { during: () => Promise.reject(new Error(CAUSE)) });
        hasError(response, 'internal/error', 'An operation that throws');
        assert(!response.text.includes(CAUSE), 'The response has the cause');
        const isLogged = await eventually(() => lab.output().includes(CAUSE) || undefined);
        assert(isLogged, 'The log lacks the cause');
      },
    },
    {
      name: "writes the message in the caller's language",
      async run(lab) {
        const path = need(lab.unknownPath, 'It leaves out unknown routes.');
        const { error } = await lab.send({ path });
        const messages = definitionOf(error?.code)?.messages ?? {};
        const languages = Object.keys(messages);
        need(languages.length > 1, `${String(error?.code)} has one language.`);
        const fallback = languages.includes(default_language) && default_language;
        const asked = [...languages.map((each) => [each, each]), ['tlh', fallback]] as const;
        for (const [accepted, language] of asked) {
          if (!accepted || !language) continue;
          const response = await lab.send({ path, headers: { 'accept-language': accepted } });
          same(response.headers['content-language'], language, `Content-Language for ${accepted}`);
          assert(/accept-language/i.test(response.headers.vary ?? ''), 'Vary lacks the language');
          const isFixed = !messages[language]?.includes('{');
          if (isFixed && featuresOf(service.standards).errorFormat?.kind !== 'custom') {
            same(response.error?.message, messages[language], `The message in ${language}`);
          }
        }
      },
    },
  ];
}
