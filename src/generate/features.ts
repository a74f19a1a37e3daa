// What a service gets only if its specs ask for it.
import type { Files } from '../files.js';
import { fileName, identifier } from '../model/names.js';
import type { Service } from '../model/service.js';
import { authConfigOf } from '../model/standards/auth.js';
import { resolvingStandard } from '../model/standards/lookup.js';
import { secretDefaultsOf } from '../model/standards/secret-defaults.js';
import { variablesOf } from '../model/variables.js';
import { configFile } from './config.js';
import { resourceConstant } from './resources.js';
import { typeOf } from './schema-types.js';
import { render, renderAll } from './templates.js';
import { Code } from './text.js';

export function featureFiles(service: Service): Files {
  const views = { ...jobViews(service), ...eventViews(service), ...secretViews(service) };
  return new Map([...renderAll(views), ...configFile(service)]);
}

export function jobScaffolds({ jobs = [] }: Service): Files {
  return new Map(
    jobs.map(({ id }) => [
      `src/custom/jobs/${fileName(id)}.ts`,
      render('src/custom/jobs/job.ts', { id, name: identifier(id) }),
    ]),
  );
}

type Views = Record<string, object>;

function jobViews({ jobs = [] }: Service): Views {
  if (jobs.length === 0) return {};
  const types = jobs.map(({ id, description, payload }) => ({
    id,
    description,
    enqueued: typeOf(payload, { indent: 4 }),
    received: typeOf(payload, { indent: 4, defaultsApplied: true }),
  }));
  return {
    'src/domain/jobs.ts': { jobs: types },
    'src/domain/job-definitions.ts': {
      jobs: jobs.map(({ id }) => ({ name: identifier(id), file: fileName(id) })),
      definitions: jobs.map(({ id, attempts, payload, schedule }) => [
        id,
        { run: new Code(identifier(id)), attempts, payload, schedule },
      ]),
    },
  };
}

function eventViews({ name, resources, schemas, standards }: Service): Views {
  const sources = resources
    .filter(({ events }) => events)
    .map((each) => ({
      resource: new Code(`resources.${resourceConstant(each.name)}`),
      schema: schemas[each.schemas.row],
    }));
  if (sources.length === 0) return {};
  const needsToken = authConfigOf(standards) !== undefined;
  return { 'src/api/events.ts': { options: { service: name, needsToken, sources } } };
}

function secretViews(service: Service): Views {
  const applied = resolvingStandard(service);
  const schemes = applied?.standard.resolver?.sources(applied.config);
  if (!schemes) return {};
  const sources = Object.entries(schemes).map(
    ([name, scheme]) => [scheme, new Code(`${name}Secrets()`)] as const,
  );
  const defaults = secretDefaultsOf(service);
  const options = {
    settings: variablesOf(service).map(({ name }) => name),
    defaults: defaults.size > 0 ? Object.fromEntries(defaults) : undefined,
    sources: sources.length > 0 ? Object.fromEntries(sources) : undefined,
  };
  return { 'src/domain/secrets.ts': { providers: Object.keys(schemes), options } };
}
