import { Source, type Edit } from '../../inject/source.js';

export function rewrite(text: string, plan: (source: Source) => Edit[]): string {
  return Source.with('module.ts', text, (source) =>
    source.preview(plan(source).sort((a, b) => a.start - b.start)),
  );
}
