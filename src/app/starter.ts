import { standards } from '../standards/registry.js';
import type { OwnPart } from './own-parts.js';

/** A transformations.yaml that lists every standard, with only the mandatory ones enabled. */
export function starterFor(own: OwnPart[], keepsResponses: boolean): string {
  const entries = standards
    .filter(({ needsApi }) => !needsApi)
    .map(({ id, summary, always, example = [], keepResponses }) => {
      const part = own.find(({ standard }) => standard === id);
      const advice = always ? 'It keeps running.' : 'Remove that before you enable this.';
      const comments = example.map((line) => `# ${line}`);
      // Formatters do not agree on the blank line after an entry that ends in a comment.
      const last = always && comments.length === 0 ? [] : [`enabled: ${!!always}`];
      const lines = (keepsResponses && keepResponses) || [...comments, ...last];
      return [
        `  # ${summary}`,
        ...(part ? [`  # The app has its own ${part.name}. ${advice}`] : []),
        `  - id: ${id}`,
        ...lines.map((line) => `    ${line}`),
      ].join('\n');
    });
  return `${HEADING}\ntransformations:\n${entries.join('\n\n')}\n`;
}

const HEADING = `# The standards of this app. After a change, run: stdgen apply-standards --app
# Select paths for any of them with applies_to: { include: [/api/*], exclude: [/api/status] }
version: '1.0'
`;
