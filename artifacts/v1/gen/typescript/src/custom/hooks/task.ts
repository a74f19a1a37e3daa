import { ProjectError } from '../../domain/errors.js';
import { err } from '../../domain/index.js';
import type { TaskHooks } from '../../domain/resources.js';

export const hooks: TaskHooks = {
  beforeCreate(_env, { parents: { project } }) {
    return project.archived ? err(ProjectError.archived({ name: project.name })) : undefined;
  },
};
