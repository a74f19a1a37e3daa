import { hash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'esbuild';
import { execa } from 'execa';
import { afterEach, describe, expect, test, vi } from 'vitest';
import type { Change } from '../../src/workspace/change.js';
import { Folder } from '../../src/workspace/folder.js';
import { withLock } from '../../src/workspace/lock.js';
import { write } from '../../src/workspace/write.js';
import { rejection } from '../commands/support.js';
import { Project, REPO, scratchFolder } from '../support/project.js';

const BEFORE = { 'out/a': 'old a', 'out/b': 'old b', 'out/gone/c': 'old c' };
const AFTER = { 'out/a': 'new a', 'out/b': 'new b', 'out/fresh/d': 'new d' };

const rootOf = (project: Project) => new Folder(project.dir, 'out');
const change = (path: string, before?: string, after?: string): Change => ({
  path,
  before: before === undefined ? undefined : Buffer.from(before),
  after: after === undefined ? undefined : Buffer.from(after),
});
const EDITS = Object.keys({ ...BEFORE, ...AFTER }).map((path) => {
  return [path, (BEFORE as any)[path], (AFTER as any)[path]] as const;
});
const apply = (project: Project, changes = EDITS.map((edit) => change(...edit)), dryRun = false) =>
  write(rootOf(project), { dryRun }, () => ({ changes, diagnostics: [] }));

afterEach(() => vi.restoreAllMocks());

test('a write replaces, adds and deletes, keeps permissions, and leaves nothing else', async () => {
  const project = new Project(BEFORE);
  fs.chmodSync(project.path('out/a'), 0o750);
  await apply(project);
  expect(project.contents()).toEqual(AFTER);
  expect(fs.readdirSync(project.path('out')).sort()).toEqual(['a', 'b', 'fresh']);
  expect(fs.statSync(project.path('out/a')).mode & 0o777).toBe(0o750);
});

test.each([1, 2, 3, 4])('when the disk refuses rename %i, all is as it was', async (failing) => {
  const project = new Project(BEFORE);
  const rename = fs.renameSync;
  let calls = 0;
  vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
    if (++calls === failing) throw new Error('disk full');
    rename(from, to);
  });
  await expect(apply(project)).rejects.toThrow('disk full');
  expect(project.contents()).toEqual(BEFORE);
});

test('a file saved after the plan was made is not overwritten', async () => {
  const project = new Project({ ...BEFORE, 'out/b': 'saved just now' });
  expect(await rejection(apply(project))).toEqual([1, 'workspace/io out/b:1:1']);
  expect(project.contents()).toEqual({ ...BEFORE, 'out/b': 'saved just now' });
});

test('no write leaves the folder, by its name or through a link', async () => {
  const project = new Project({ 'out/a': '', 'elsewhere/b': 'safe' });
  fs.symlinkSync('../elsewhere', project.path('out/link'));
  fs.symlinkSync('../elsewhere/b', project.path('out/b'));
  const changes = ['out/../x', 'out/link/y', 'out/a/z'].map((path) => change(path, undefined, 'x'));
  expect(await rejection(apply(project, [...changes, change('out/b', 'safe', 'x')]))).toEqual([
    1,
    'workspace/unsafe-path',
    'workspace/in-the-way out/a:1:1',
    'workspace/unsafe-path out/b:1:1',
    'workspace/unsafe-path out/link:1:1',
  ]);
  expect(project.contents()).toEqual({ 'out/a': '', 'elsewhere/b': 'safe' });
});

describe('a process that gets a signal in the middle of a write', async () => {
  const script = `${scratchFolder()}/writer.mjs`;
  const contents = `
    import { hash } from 'node:crypto';
import fs from 'node:fs';
    import { Folder } from './src/workspace/folder.js';
    import { write } from './src/workspace/write.js';
    const [dir, signal, at] = process.argv.slice(2);
    const rename = fs.renameSync;
    let calls = 0;
    fs.renameSync = (from, to) => {
      rename(from, to);
      if (++calls === Number(at)) process.kill(process.pid, signal);
    };
    const bytes = (text) => (text === null ? undefined : Buffer.from(text));
    const changes = ${JSON.stringify(EDITS)}.map(([path, a, b]) => ({ path, before: bytes(a), after: bytes(b) }));
    await write(new Folder(dir, 'out'), {}, () => ({ changes, diagnostics: [] }));`;
  const stdin = { contents, resolveDir: REPO };
  await build({ stdin, outfile: script, bundle: true, platform: 'node', format: 'esm' });
  const signalled = async (signal: string, at: number) => {
    const project = new Project(BEFORE);
    const run = execa(process.execPath, [script, project.dir, signal, `${at}`], { reject: false });
    return { project, ended: await run };
  };

  test.each([1, 2, 4])('kill -9 after rename %i is undone by the next run', async (at) => {
    const { project, ended } = await signalled('SIGKILL', at);
    expect(ended.signal).toBe('SIGKILL');
    expect(await rejection(apply(project, [], true))).toEqual([1, 'workspace/interrupted']);
    const { diagnostics } = await apply(project, []);
    expect(diagnostics).toMatchObject([{ code: 'workspace/recovered' }]);
    expect(project.contents()).toEqual(BEFORE);
  });

  test('an edit made after the kill survives that', async () => {
    const { project } = await signalled('SIGKILL', 3);
    project.write('out/a', 'mine');
    await apply(project, []);
    expect(project.contents()).toEqual({ ...BEFORE, 'out/a': 'mine' });
  });

  test('Ctrl-C lets it finish', async () => {
    const { project } = await signalled('SIGINT', 2);
    expect(project.contents()).toEqual(AFTER);
  });
});

test('the journal of an older stdgen is undone too', async () => {
  const journal = [{ file: 'a', written: hash('sha256', 'new a') }];
  const project = new Project({
    'out/a': 'new a',
    'out/.stdgen/write/old/a': 'old a',
    'out/.stdgen/write/journal.json': JSON.stringify(journal),
  });
  await apply(project, []);
  expect(project.contents()).toEqual({ 'out/a': 'old a' });
});

describe('the lock', () => {
  test('lets one run work at a time', async () => {
    const root = rootOf(new Project());
    const events: string[] = [];
    const work = async () => {
      events.push('start');
      await sleep(30);
      events.push('end');
    };
    await Promise.all([withLock(root, work), withLock(root, work), withLock(root, work)]);
    expect(events.join(' ')).toBe('start end start end start end');
  });

  test('of a living process is respected, and named when it lasts too long', async () => {
    const claim = `out/.stdgen/locks/${process.ppid}@${encodeURIComponent(os.hostname())}@x`;
    const work = vi.fn();
    const waiting = withLock(rootOf(new Project({ [`${claim}/held`]: '' })), work, {
      maxWaitMs: 50,
    });
    expect(await rejection(waiting)).toEqual([1, 'workspace/locked']);
    expect(work).not.toHaveBeenCalled();
  });
});
