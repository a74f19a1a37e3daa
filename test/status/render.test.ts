import { expect, test } from 'vitest';
import { renderMarkdown } from '../../src/status/markdown.js';
import { statusView } from '../../src/status/status-view.js';
import { renderText } from '../../src/status/text.js';
import { resultWith, serviceSaying, waiver } from './support.js';

const text = (...services: Parameters<typeof resultWith>) =>
  renderText(statusView(resultWith(...services)), (_, plain) => plain).join('\n');

test('the text ends with the waivers by due date, and a line for each service', () => {
  const printed = text(
    { path: 'a', waivers: [waiver('2031-03-01', 59)], verification: 'passed' },
    {
      path: 'b',
      ok: false,
      tool: { version: '0.9.0', up_to_date: false },
      contract: { extends: [], up_to_date: false },
      waivers: [waiver('2030-12-29', -3)],
      open_routes: { auth: false, operations: [], paths: [] },
    },
  );
  expect(printed).toMatchInlineSnapshot(`
    "a
      Extends: @acme/standards@2.0.0
      Standards: request_id, auth
      Locked: auth

    b
      Standards: request_id, auth
      Locked: auth
      Open routes: all, because auth is off

    Waiver of  Standard  Until       Due                 Waives             Reason
    b          auth      2030-12-29  expired 3 days ago  excludes /hooks/*  Agreed
    a          auth      2031-03-01  in 59 days          excludes /hooks/*  Agreed

    Service  Check   Kind       Tool             Contract  Waivers  Open routes  Skipped  Adopted  Verified
    a        ok      generated  1.0.0            current   1        0            0        0        yes
    b        failed  generated  0.9.0, outdated  behind    1        all          0        0        no

    Services: 1 ok, 1 failed."
  `);
});

test('text from a spec cannot start a line or move the cursor', () => {
  const printed = text(serviceSaying('x\n::error::forged\r\u001b[2J\u009b\u202e'));
  expect(printed).toContain('x ::error::forged \uFFFD[2J\uFFFD\uFFFD');
  expect(printed).not.toMatch(/^::error|[^\P{Cc}\n]|\u202e/mu);
});

test('text from a spec is no markup in Markdown', () => {
  const view = statusView(resultWith(serviceSaying('a|b\n# <img> [c](https://d.test) `e` ~f~')));
  const escaped = 'a\\|b \\# \\<img\\> \\[c\\](https\\://d.test) \\`e\\` \\~f\\~';
  const markdown = renderMarkdown(view).join('\n');
  expect(markdown).toContain(`| ${escaped} | **failed** |`);
  expect(markdown.replaceAll(escaped, '')).not.toMatch(/img|d\.test/);
});

test('a long list of findings is cut short, after the errors', () => {
  const finding = { code: 'check/edited', message: 'Edited.', remedy: 'Undo it.' } as const;
  const warnings = Array(20).fill({ ...finding, severity: 'warning' });
  const printed = text({ diagnostics: [...warnings, { ...finding, severity: 'error' }] });
  expect(printed).toContain('Findings:\n    error check/edited');
  expect(printed).toContain('and 11 more');
});
