import { ACCOUNT_ROUTES } from '../types.js';
import { fieldDefinitions, outputDefinitions } from './field.js';
import { closed, flag, listOf, mapOf, ref, specFile, text, wordOrList } from './parts.js';
import type { Schema } from './parts.js';

const fields = (description: string): Record<string, unknown> => mapOf(ref('field'), description);

const access = wordOrList(
  ['public', 'authenticated', 'creator'],
  'Who may call it: public, authenticated, creator, or a list of role names and scope:NAME entries.',
);

const fieldNames = (description?: string): Record<string, unknown> => ({
  ...listOf(text(), description),
  minItems: 1,
  uniqueItems: true,
});

const ROUTES = ['create', 'list', 'get', 'replace', 'update', 'delete', 'members'];

const resource = closed({
  path: text('The path of the collection, below the prefix or the parent row.'),
  description: text(),
  parent: text('The resource that these rows belong to, or User. They are deleted with it.'),
  renamed_from: text('The previous name, so that the migration keeps the stored rows.'),
  fields: fields('Every row also has id, created_at and updated_at.'),
  roles: listOf(text(), "The roles of a row's members, highest first. The creator gets the first."),
  member_fields: fieldNames(
    "The fields of a member's account that the member routes show, such as email.",
  ),
  access: closed({ create: access, read: access, update: access, delete: access, members: access }),
  events: flag('Publishes created, updated and deleted on the WebSocket at /ws.'),
  batch: flag('Adds POST …/batch, which creates many rows.'),
  routes: {
    ...listOf({ enum: ROUTES }, 'The routes that exist; by default all. [] is a table only.'),
    uniqueItems: true,
  },
  key: text('A unique field that names a row in paths, in place of its id.'),
  unique: listOf(fieldNames(), 'Keys of several fields, such as [[year, number]].'),
  search: fieldNames('The text fields in which ?q= looks for words.'),
  soft_delete: flag('DELETE hides a row and its children, and POST …/restore brings them back.'),
  audit: flag('Records each write, and adds GET …/history.'),
  tenant_claim: {
    ...text("The token's claim whose value these rows, and those below them, belong to."),
    minLength: 1,
  },
});

const bytes = (description: string): Schema => ({ type: 'integer', minimum: 0, description });

const file = closed({
  type: { enum: ['string'] },
  format: { enum: ['binary'] },
  description: text(),
  contentMediaType: text('Its media types, by commas, such as application/pdf or image/*.'),
  minLength: bytes('The fewest bytes.'),
  maxLength: bytes("The most bytes; by default validation's max_body_bytes."),
});

/** A field that is named format has a mapping as its value, so the two cannot be confused. */
const fieldsOrFile = ({ type, description, ...named }: Schema): Schema => ({
  type,
  description,
  if: { type: 'object', required: ['format'], properties: { format: { const: 'binary' } } },
  then: file,
  else: named,
});

const operation = closed(
  {
    route: text('A method and a path, such as POST /projects/{project_id}/archive.'),
    summary: text(),
    description: text(),
    within: text('A resource whose row is loaded and whose roles apply.'),
    access,
    params: fields('Path parameters.'),
    query: fields('Query parameters.'),
    headers: fields('Request headers.'),
    body: fieldsOrFile(fields('Fields, sent as JSON, or as multipart if one is a file.')),
    raw_body: flag('Gives the function the bytes of the body too, as input.rawBody.'),
    output: {
      ...fieldsOrFile(mapOf(ref('outputField'))),
      type: ['object', 'string'],
      description: "Fields, a resource's name, or a file.",
    },
    deprecated: flag("Marks it in the API's docs and in the client."),
    tags: fieldNames("Its sections in the API's docs."),
    status: { type: 'integer', minimum: 200, maximum: 299, description: 'The success status.' },
    errors: listOf(text(), 'The error codes, from effects.yaml, that it can return.'),
  },
  { required: ['route'] },
);

const job = closed({
  description: text(),
  payload: fields('The fields that a job is enqueued with.'),
  attempts: { type: 'integer', minimum: 1, maximum: 100, description: 'Attempts before it fails.' },
  schedule: text('A cron pattern, such as "0 3 * * *". A sixth field, in front, is for seconds.'),
  timezone: { ...text('The time zone of the schedule, such as Europe/Berlin.'), default: 'UTC' },
});

const accounts = closed(
  {
    fields: fields('Fields in addition to email and password.'),
    roles: fieldNames('Roles of the whole service. A rule admits one as scope:NAME.'),
    routes: {
      ...listOf({ enum: ACCOUNT_ROUTES }, 'The routes under /auth; by default the first five.'),
      uniqueItems: true,
    },
    min_password_length: { type: 'integer', minimum: 1, maximum: 64, default: 8 },
    rate_limits: { ...flag('Limits wrong passwords and password resets.'), default: true },
  },
  { type: ['object', 'null'], description: 'The service keeps its own users.' },
);

export const apiSchema = specFile(
  'stdgen api.yaml',
  {
    service: closed({
      name: text('The name of the npm package.'),
      title: text(),
      description: text(),
      prefix: { ...text('The prefix of every path.'), default: '/api/v1' },
    }),
    accounts,
    resources: mapOf(resource, 'Stored rows, each with create, list, get, update and delete.'),
    operations: mapOf(operation, 'Endpoints whose logic you write.'),
    jobs: mapOf(job, 'Work that runs in the background.'),
  },
  {
    patternProperties: { '^x-': { description: 'Has no effect: a place for YAML anchors.' } },
    $defs: { ...fieldDefinitions, ...outputDefinitions },
  },
);
