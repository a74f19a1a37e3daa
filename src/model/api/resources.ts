import pluralize from 'pluralize';
import type { ResourceSpec } from '../../spec/types.js';
import { accountResource, USER } from '../accounts.js';
import { checkFileName } from '../file-names.js';
import { fileName, groupName, snakeName, typeName } from '../names.js';
import { quoted, type Reporter } from '../reporter.js';
import { pageOf, ref, UUID } from '../schema/build.js';
import type { Resource } from '../service.js';
import { resourceAndAncestors, sameAccess } from './access.js';
import { defineSchema, schemaName, type ApiContext } from './context.js';
import { deletedWith } from './deletion.js';
import { inputSchema, patchSchema, rowSchema } from './fields.js';
import { keysOf } from './keys.js';
import { checkedPath } from './paths.js';
import { resolveReferences } from './references.js';
import { ROW_FIELDS, storedFields } from './stored-fields.js';
import { tenantClaimOf } from './tenants.js';

const RESOURCE_NAME = /^[A-Za-z][A-Za-z0-9_]*$/;
/** Leaves room within PostgreSQL's 63 bytes for the names that are derived from a table's. */
const MAX_TABLE_NAME = 50;

/** A resource whose `access` is not filled in until its operations are built. */
export interface DeclaredResource {
  resource: Resource;
  spec: ResourceSpec;
  where: Reporter;
}

/** Parents come before their children. */
export function declareResources(
  specs: Record<string, ResourceSpec>,
  section: Reporter,
  context: ApiContext,
): DeclaredResource[] {
  const names = Object.keys(specs);
  const declared = new Map<string, DeclaredResource>();
  const accounts = context.accounts ? [accountResource(context.accounts, context.prefix)] : [];

  const declare = (name: string, descendants: readonly string[]): Resource => {
    const done = declared.get(name);
    if (done) return done.resource;
    const spec = specs[name] ?? {};
    const where = section.at(name);
    let parent: Resource | undefined;
    if (spec.parent !== undefined) {
      const chain = [...descendants, name];
      if (spec.parent === USER && accounts[0]) parent = accounts[0];
      else if (!Object.hasOwn(specs, spec.parent)) {
        where
          .at('parent')
          .unknown('resource', spec.parent, [...names, ...accounts.map(({ name }) => name)]);
      } else if (!chain.includes(spec.parent)) parent = declare(spec.parent, chain);
      else {
        const cycle = [...chain.slice(chain.indexOf(spec.parent)), spec.parent].join(' → ');
        const message = `The parents form a cycle: ${cycle}.`;
        const remedy = 'Use an optional field with references in place of one parent.';
        where.at('parent').report('resource/parent-cycle', message, remedy);
      }
    }
    const resource = resourceOf(name, spec, parent, where, context);
    declared.set(name, { resource, spec, where });
    return resource;
  };
  for (const name of names) declare(name, []);

  const resources = [...declared.values()].map(({ resource }) => resource);
  const targets = new Map([...resources, ...accounts].map((each) => [each.name, each]));
  for (const each of declared.values()) resolveReferences(each, targets);
  for (const root of resources.filter(({ softDelete }) => softDelete)) {
    for (const each of deletedWith(root, resources)) each.canBeHidden = true;
  }
  return [...declared.values()];
}

function resourceOf(
  name: string,
  spec: ResourceSpec,
  parent: Resource | undefined,
  where: Reporter,
  context: ApiContext,
): Resource {
  const table = snakeName(name);
  if (!RESOURCE_NAME.test(name) || table.length > MAX_TABLE_NAME) {
    const message = `${quoted(name)} cannot be the name of a resource.`;
    const remedy = `Use ASCII letters, digits or _, starting with a letter, and at most ${MAX_TABLE_NAME} characters in snake case.`;
    where.key.report('name/invalid', message, remedy);
  } else if (/^(sqlite|pg)_/.test(table)) {
    const message = `The database reserves names like ${table}.`;
    where.key.report('name/reserved', message, 'Rename the resource.');
  }
  for (const stem of [fileName(name), groupName(name)]) checkFileName(stem, 'resource', where.key);
  context.claims.claim('table', table, `the resource ${name}`, where.key);

  const ownPath = checkedPath(spec.path ?? `/${pluralize(fileName(name))}`, where.at('path'));
  if (ownPath === '') {
    where
      .at('path')
      .report('route/invalid', 'A resource needs a path of its own.', 'Write one such as /items.');
  }
  const type = typeName(name);
  const named = (suffix: string): string => schemaName(type + suffix, context);
  const taken = parent ? [...ROW_FIELDS, parent.idParam] : ROW_FIELDS;
  const fields = storedFields(spec.fields, where.at('fields'), taken);
  const keys = keysOf(spec, fields, where);
  const resource: Resource = {
    name,
    type,
    description: spec.description,
    table,
    path: (parent ? rowPath(parent) : context.prefix) + ownPath,
    idParam: `${table}_id`,
    pathParam: `${table}_${keys.key ? snakeName(keys.key.name) || 'key' : 'id'}`,
    parent,
    fields,
    ...keys,
    references: [],
    roles: spec.roles ?? [],
    memberFields: spec.member_fields ?? [],
    events: spec.events ?? false,
    softDelete: spec.soft_delete ?? false,
    canBeHidden: false,
    audit: spec.audit ?? false,
    tenantClaim: tenantClaimOf(spec, parent, where, context),
    access: sameAccess({ roles: [], scopes: [] }),
    schemas: { row: named(''), input: named('Input'), patch: named('Patch'), page: named('Page') },
    renamedFrom: spec.renamed_from,
  };
  const above = resourceAndAncestors(parent).find(
    ({ pathParam }) => pathParam === resource.pathParam,
  );
  if (above && (above.key || keys.key)) {
    const message = `The path would have {${above.pathParam}} twice: also for the ${above.name}.`;
    where.key.report('name/clash', message, 'Rename the field that is the key.');
  }
  defineSchemas(resource, where.key, context);
  return resource;
}

export function rowPath({ path, pathParam }: Resource): string {
  return `${path}/{${pathParam}}`;
}

function defineSchemas(resource: Resource, where: Reporter, context: ApiContext): void {
  const { name, description, fields, parent, schemas } = resource;
  const row = rowSchema(fields, parent ? { [parent.idParam]: UUID } : {});
  const described = description ? { description, ...row } : row;
  defineSchema(schemas.row, `the resource ${name}`, described, where, context);
  defineSchema(schemas.input, `the input of ${name}`, inputSchema(fields), where, context);
  defineSchema(schemas.patch, `a change to ${name}`, patchSchema(fields), where, context);
  defineSchema(schemas.page, `a page of ${name}`, pageOf(ref(schemas.row)), where, context);
}
