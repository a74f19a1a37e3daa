import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { Project, REPO } from '../support/project.js';

// Nothing here could leave the machine even with the guard broken: the stubs below stand beneath it.
const STUBS = `
const net = require('node:net');
const { connect } = net.Socket.prototype;
net.Socket.prototype.connect = function (...args) {
  if (args.flat()[0].host === '127.0.0.1') return connect.apply(this, args);
  process.exit(9);
};
const dns = require('node:dns');
const { lookup } = dns;
dns.lookup = (host, ...rest) => (host === '127.0.0.1' ? lookup(host, ...rest) : process.exit(9));
dns.promises.resolveTxt = () => process.exit(9);
require('node:dgram').Socket.prototype.send = () => process.exit(9);
`;

/** Runs `code` as a run of its own. Spawning from here would make it a part of this one. */
async function run(code: string, files: Record<string, string> = {}) {
  const guard = JSON.stringify(path.join(REPO, 'scripts/loopback/guard.cjs'));
  const project = new Project({
    'stubs.cjs': STUBS,
    'main.cjs': `require('./stubs.cjs'); require(${guard}); ${code}`,
    ...files,
  });
  const command = ['-i', `PATH=${process.env.PATH}`, process.execPath, 'main.cjs'];
  return execa('env', command, { cwd: project.dir, reject: false });
}

it('guards this very run', () => {
  const { stdout } = spawnSync(process.execPath, ['-p', 'process.env.NODE_OPTIONS'], { env: {} });
  expect(String(stdout)).toContain('guard.cjs');
});

it('lets loopback through', async () => {
  const { exitCode, stdout } = await run(`
    const server = require('node:http').createServer((_, res) => res.end('here'));
    server.listen(0, '127.0.0.1', async () => {
      console.log(await (await fetch('http://127.0.0.1:' + server.address().port)).text());
      process.exit();
    });`);
  expect([exitCode, stdout]).toEqual([0, 'here']);
});

it('fails the run and names each host, although the errors are swallowed', async () => {
  const { exitCode, stderr } = await run(`
    const ignore = () => {};
    fetch('https://fetch.invalid').catch(ignore);
    require('node:http').get('http://192.0.2.1/').on('error', ignore);
    require('node:net').connect(80, '2001:db8::1').on('error', ignore);
    try { require('node:dns').lookup('lookup.invalid', ignore) } catch {}
    try { require('node:dns').promises.resolveTxt('txt.invalid') } catch {}
    try { require('node:dgram').createSocket('udp4').send('x', 53, '192.0.2.2') } catch {}`);
  expect(exitCode).toBe(1);
  expect(stderr.match(/(?<=Tried to leave loopback for )\S+/g)?.sort()).toEqual([
    '192.0.2.1',
    '192.0.2.2',
    '2001:db8::1',
    'fetch.invalid',
    'lookup.invalid',
    'txt.invalid',
  ]);
});

/** Its look-up fails by itself, so only the guard can make more of it. */
const attempt = (host: string) =>
  `require('node:net').connect({ host: '${host}', port: 80, lookup: (_, __, done) => done(new Error()) }).on('error', () => {});`;

it('follows children that have an environment of their own, but not an install', async () => {
  const { exitCode, stderr } = await run(
    `const { spawn, execSync, spawnSync } = require('node:child_process');
    spawn(process.execPath, ['child.cjs'], { env: {} });
    execSync(process.execPath + ' in-shell.cjs', { env: {} });
    spawnSync(process.execPath, ['npm-cli.cjs', 'install']);
    spawnSync(process.execPath, ['npm-cli.cjs', 'test']);`,
    {
      'child.cjs': attempt('child.invalid'),
      'in-shell.cjs': attempt('shell.invalid'),
      'npm-cli.cjs': attempt("npm-' + process.argv[2] + '.invalid"),
    },
  );
  expect(exitCode).toBe(1);
  expect(stderr.match(/\S+\.invalid/g)?.sort()).toEqual([
    'child.invalid',
    'npm-test.invalid',
    'shell.invalid',
  ]);
});

it('catches a program that is not Node', async () => {
  const { exitCode, stderr } = await run(`require('node:child_process').spawnSync('curl',
    ['--resolve', 'curl.invalid:9:127.0.0.1', 'http://curl.invalid:9']);`);
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining('curl.invalid')]);
});

it('is the first import of each script and of the benchmarks', () => {
  const scripts = fs.readdirSync(path.join(REPO, 'scripts')).filter((name) => name.endsWith('.ts'));
  for (const file of [...scripts.map((name) => `scripts/${name}`), 'bench/src/main.ts']) {
    const [first] = /^import .*/m.exec(fs.readFileSync(path.join(REPO, file), 'utf8'))!;
    expect(first, file).toMatch(/loopback\/guard\.cjs/);
  }
});
