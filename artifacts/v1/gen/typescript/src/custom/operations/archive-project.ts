import { ProjectError } from '../../domain/errors.js';
import { err, ok, type CustomOperation } from '../../domain/index.js';

/** Archives a project once few enough of its tasks are open. */
export const archiveProject: CustomOperation<'archive_project'> = async (env, { row: project }) => {
  if (project.archived) return err(ProjectError.archived({ name: project.name }));

  const open = await env.store.task.count({ project_id: project.id, status: { not: 'done' } });
  if (open > env.settings.max_open_tasks_to_archive) {
    return err(ProjectError.hasOpenTasks({ open }));
  }
  return ok(await env.store.project.update(project.id, { archived: true }));
};
