import { includable } from '../model/api/references.js';
import { fileName, identifier } from '../model/names.js';
import { variesBy } from '../model/operation.js';
import type { Resource, Service } from '../model/service.js';
import { resourceConstant } from './resources.js';
import { Code } from './text.js';

/** The view for what `include` embeds, if any operation takes it. */
export function relationViews({ resources, operations }: Service): Record<string, object> {
  if (!operations.some((each) => variesBy(each, 'include'))) return {};
  const hooksOf = ({ name }: Resource): string => identifier(`${name} hooks`);
  const relations = resources
    .filter((resource) => includable(resource).length > 0)
    .map((resource) => {
      const own = includable(resource).map(({ name, field, target }) => [
        name,
        {
          field: field.name,
          resource: new Code(`resources.${resourceConstant(target.name)}`),
          hooks: target.isAccount ? undefined : new Code(hooksOf(target)),
        },
      ]);
      return [resource.name, Object.fromEntries(own)] as [string, object];
    });
  const targets = new Set(resources.flatMap(includable).map(({ target }) => target));
  const hooks = resources
    .filter((each) => targets.has(each))
    .map((each) => ({ name: hooksOf(each), file: fileName(each.name) }));
  return { 'src/domain/relations.ts': { hooks, relations: Object.fromEntries(relations) } };
}
