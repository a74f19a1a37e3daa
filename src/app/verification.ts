// What `verify --app` needs of an app: its two forms, and the place for the result.
import { stopOnErrors } from '../diagnostics/stop.js';
import type { Files } from '../files.js';
import { stripStandards } from '../inject/index.js';
import type { Service } from '../model/service.js';
import type { NaturalityResult } from '../report/report.js';
import type { Change } from '../workspace/change.js';
import { fingerprint } from './fingerprint.js';
import type { LocatedApp } from './locate.js';
import { renderApp } from './output.js';
import { brokenImports, compareApp } from './owned.js';
import { recordChanges } from './record.js';
import { REPORT_FILE } from './walk.js';

export interface AppForms {
  /** What makes each form of a copy. Both keep `standards/`, which the app's code may import. */
  changes: { plain: Change[]; standardized: Change[] };
  /** Whether it does. */
  usesStandards: boolean;
}

/** In both forms, the entry file ends with `lastLine`. */
export function formsOf({ project, entry, record }: LocatedApp, lastLine: string): AppForms {
  const stripped = stripStandards(project.scripts);
  stopOnErrors(stripped.diagnostics);
  const changesTo = (files: Files): Change[] =>
    project.changesTo(new Map(files).set(entry, files.get(entry) + lastLine));
  const { differences } = compareApp(project.root, record, new Map());
  return {
    changes: { plain: changesTo(stripped.files), standardized: changesTo(project.scripts) },
    usesStandards: brokenImports(stripped.files, differences).length > 0,
  };
}

export function ownScriptsOf({ project, members }: LocatedApp): Files {
  return new Map([...project.scripts].filter(([file]) => members.has(file)));
}

/** The changes to the report and the manifest. Undefined if `result` is for other files. */
export function resultChanges(
  app: LocatedApp,
  service: Service,
  result: NaturalityResult,
): Change[] | undefined {
  const {
    record,
    project: { root },
  } = app;
  const { report, generated } = renderApp(app, service, result);
  if (!record || report.naturality !== result) return undefined;
  const text = generated.get(REPORT_FILE) ?? '';
  const hash = fingerprint(REPORT_FILE, text);
  if (hash === record.generated.get(REPORT_FILE)) return [];
  return [
    { path: REPORT_FILE, before: root.read(REPORT_FILE), after: Buffer.from(text) },
    ...recordChanges(root, {
      ...record,
      generated: new Map(record.generated).set(REPORT_FILE, hash),
    }),
  ];
}
