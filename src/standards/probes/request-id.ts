import assert from 'node:assert/strict';
import type { ScriptedProbe } from '../probe.js';
import { need, same } from './assert.js';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

export function requestIdProbes({ header }: { header: string }): ScriptedProbe[] {
  const name = header.toLowerCase();
  return [
    {
      name: "keeps a caller's id if it is usable, and else makes a new one",
      async outside({ send, paths: [first], unknownPath, service }) {
        const idFor = async (given?: string): Promise<string> => {
          const headers = given === undefined ? {} : { [name]: given };
          const path = unknownPath ?? first ?? '/';
          return (await send({ path, headers })).headers[name] ?? '';
        };
        const isKept = ['', 'an-id'].includes(await idFor('an-id'));
        need(
          isKept || service.operations.length > 0,
          'The app gives the header a value of its own.',
        );
        for (const id of ['an-id', 'x'.repeat(128)]) same(await idFor(id), id, header);
        const made = [await idFor(), await idFor('an id'), await idFor('x'.repeat(129))];
        for (const id of made) assert(UUID.test(id), `${header} is "${id}", not a new UUID`);
        same(new Set(made).size, made.length, 'The number of distinct ids');
      },
    },
  ];
}
