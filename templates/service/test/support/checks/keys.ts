import { CannotArrange } from '../skip.js';
import type { ResourceChecks } from './resources.js';

export async function unique(check: ResourceChecks, fields: string[]): Promise<void> {
  const row = await check.factory.create(check.name);
  const taken = fields.map((field) => [field, row.sent[field]] as const);
  const [unset] = taken.find(([, value]) => value === null) ?? [];
  if (unset) throw new CannotArrange(`No value was found for ${unset}, and nulls never conflict.`);
  const call = await check.createCall(Object.fromEntries(taken), {
    parent: row.parent,
    by: row.owner,
  });
  await check.expectError(call, 409, 'resource/conflict');
}
