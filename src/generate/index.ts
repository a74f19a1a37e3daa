import { SERVICE_DIR, withPrefix, type Files } from '../files.js';
import type { Service } from '../model/service.js';
import { codeModulesOf } from '../model/standards/lookup.js';
import { ACCESS_FILE, accessDocument } from './access-table.js';
import { apiFiles } from './api.js';
import { clientFiles } from './client/index.js';
import { closureOf } from './closure.js';
import { deploymentFiles } from './deployment.js';
import { domainFiles } from './domain.js';
import { catalogueFile, setupFile } from './middleware.js';
import { documentWithNotice, withNotice } from './notice.js';
import { openapiDocument } from './openapi/document.js';
import { packageFile, pnpmSettings, serviceDependencies } from './packages.js';
import { projectFiles } from './project.js';
import { scaffoldFiles } from './scaffolds.js';
import { withStandardPackages } from './standard-packages.js';
import { testFiles } from './tests/index.js';

const CLIENT_DIR = 'gen/client';

/** Always copied. Migrations, tables.ts and the user's code import them, and are not scanned. */
const ALWAYS_COPIED = [
  'src/engine/README.md',
  'src/storage/migration.ts',
  'src/engine/sql/query-builder.ts',
  'src/api/http/env-for.ts',
  'src/api/http/raw-body.ts',
];

interface ServiceOptions {
  standardized: boolean;
  /** Returns the `name` for a package.json, given the one that it has in v1. */
  nameFor?: (file: string, plainName: string) => string;
}

/** Generates the service, before injection, and its client. Paths are relative to the version. */
export function generateService(
  service: Service,
  { standardized, nameFor = (_file, plainName) => plainName }: ServiceOptions,
): { generated: Files; scaffolds: Files; pnpmSettings: string } {
  const scaffolds = scaffoldFiles(service);
  const written: Files = new Map([
    ...projectFiles(service, standardized),
    ...catalogueFile(service),
    ...domainFiles(service),
    ...apiFiles(service),
    ...(standardized ? setupFile(service) : []),
  ]);
  const roots = new Map([...written, ...scaffolds]);
  const { files: copied, packages } = closureOf(roots, codeModulesOf(service), ALWAYS_COPIED);
  const tests = testFiles(service, standardized);

  const generated: Files = new Map(
    [...written, ...copied, ...deploymentFiles(service, packages), ...tests.generated].map(
      ([file, text]) => [file, withNotice(file, text)],
    ),
  );
  generated.set('openapi.json', documentWithNotice(openapiDocument(service, standardized)));
  const name = nameFor(`${SERVICE_DIR}/package.json`, service.name);
  const base = serviceDependencies(packages, tests.packages);
  const dependencies = withStandardPackages(base, service, copied);
  generated.set('package.json', packageFile(name, dependencies, service.accounts !== undefined));
  const clientName = nameFor(`${CLIENT_DIR}/package.json`, `${service.name}-client`);
  const client = withPrefix(CLIENT_DIR, clientFiles(service, standardized, clientName));
  return {
    generated: new Map([
      ...withPrefix(SERVICE_DIR, generated),
      ...client,
      [ACCESS_FILE, withNotice(ACCESS_FILE, accessDocument(service))],
    ]),
    scaffolds: withPrefix(SERVICE_DIR, new Map([...scaffolds, ...tests.scaffolds])),
    pnpmSettings: pnpmSettings(),
  };
}
