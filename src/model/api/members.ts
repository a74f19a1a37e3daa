import type { JsonSchema } from '../../json.js';
import { EMAIL } from '../accounts.js';
import type { Reporter } from '../reporter.js';
import { nullable, objectOf, pageOf, UUID } from '../schema/build.js';
import type { Resource } from '../service.js';
import { defineSchema, type ApiContext } from './context.js';
import { rowSchema } from './fields.js';

/** A member, a page of them, and the bodies that add one and change their role. */
export function memberSchemas(
  { name, type, roles, memberFields }: Resource,
  where: Reporter,
  context: ApiContext,
): Record<'member' | 'page' | 'added' | 'role', JsonSchema> {
  const define = (suffix: string, owner: string, schema: JsonSchema): JsonSchema =>
    defineSchema(type + suffix, owner, schema, where, context);
  const { accounts } = context;
  const user_id: JsonSchema = accounts ? UUID : { type: 'string', minLength: 1, maxLength: 255 };
  const role: JsonSchema = { type: 'string', enum: roles };
  const shown = Object.entries(showableFields(context)).filter(([field]) =>
    memberFields.includes(field),
  );
  const user = shown.length > 0 && { user: nullable(objectOf(Object.fromEntries(shown))) };
  const member = define('Member', `a member of ${name}`, objectOf({ user_id, role, ...user }));
  const email = { ...EMAIL, description: 'Names the account in place of user_id.' };
  return {
    member,
    page: define('MemberPage', `the members of ${name}`, pageOf(member)),
    added: accounts ? objectOf({ user_id, email, role }, ['role']) : member,
    role: objectOf({ role }),
  };
}

export function checkMemberFields(
  { name, roles, memberFields }: Resource,
  where: Reporter,
  context: ApiContext,
): void {
  if (memberFields.length === 0) return;
  if (roles.length === 0 || !context.accounts) {
    const cause = context.accounts ? `${name} has no members` : 'The service has no accounts';
    const message = `${cause}, so there is nothing to show.`;
    return where.key.report('resource/invalid-field', message, 'Remove member_fields.');
  }
  const known = Object.keys(showableFields(context));
  for (const [index, field] of memberFields.entries()) {
    if (!known.includes(field)) where.at(index).unknown('readable account field', field, known);
  }
}

function showableFields({ accounts }: ApiContext): Record<string, JsonSchema> {
  return rowSchema(accounts?.fields ?? [], { email: EMAIL }).properties ?? {};
}
