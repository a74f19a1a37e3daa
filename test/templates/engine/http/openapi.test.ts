import { describe, expect, test } from 'vitest';
import { check } from '../../../../src/index.js';
import { typeErrors } from '../../../support/type-errors.js';
import { User } from '../../../support/users.js';
import './decoding.suite.js';
import {
  faults,
  get,
  post,
  project,
  service,
  visitor,
} from '../../../support/openapi/running-shop.js';

test('the written functions pass strict tsc, and the project passes check', async () => {
  expect(typeErrors([project.service()])).toEqual([]);
  const { diagnostics } = await check({ cwd: project.dir });
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
});

describe('routes', () => {
  test.each([
    ['GET', '/tabs', 'list-open-tabs', {}],
    ['POST', '/tabs', 'post_tabs', {}],
    ['GET', '/bins/empty', 'emptyBins', {}],
    ['GET', '/bins/12', 'class', { id: 12 }],
    ['GET', '/files/a.b%2Fc.csv', 'file', { name: 'a.b/c', format: 'csv' }],
    [
      'POST',
      '/größen/x:y:cancel',
      expect.stringMatching(/^post_gro.*cancel_\w{8}$/),
      { name: 'x:y' },
    ],
  ])('%s %s reaches its own handler', async (method, path, id, params) => {
    const { data } = await visitor.call(method, path);
    expect([data.id, data.params]).toEqual([id, params]);
  });

  test('a segment that lacks its fixed text, or a value, is not found', async () => {
    for (const path of ['/files/plain', '/files/.csv', '/files/a.']) {
      expect((await User.issued(service).call('GET', path)).status, path).toBe(404);
    }
  });

  test("a parameter at the root does not take the service's own paths", async () => {
    expect((await service.call('GET', '/health')).status).toBe(200);
    expect((await service.call('GET', '/about')).status).toBe(401);
  });

  test('an operation that is not written returns 501', async () => {
    expect((await visitor.call('DELETE', '/scoped')).code).toBe('service/not_implemented');
  });
});

describe('schemas', () => {
  const item = { name: 'cup', pin: '1234' };

  test('a required readOnly field, inherited through allOf, need not be sent and cannot be', async () => {
    expect((await visitor.call('POST', '/items', item)).data.body).toEqual({
      ...item,
      state: 'new',
    });
    expect(faults(await visitor.call('POST', '/items', { ...item, id: 1 }))).toEqual([422, 'id']);
    expect(faults(await visitor.call('POST', '/items', { name: 'cup' }))).toEqual([422, 'pin']);
  });

  test('a PATCH gets no defaults', async () => {
    expect((await visitor.call('PATCH', '/items', item)).data.body).toEqual(item);
  });

  test('nullable, formats and the bounds of 3.0 apply', async () => {
    expect((await visitor.call('POST', '/items', { ...item, note: null })).status).toBe(200);
    const bad = { name: null, pin: '1', count: 0, at: '2025-02-30' };
    expect(faults(await visitor.call('POST', '/items', bad))).toEqual([422, 'name', 'count', 'at']);
  });

  test.each(['count', 'mass', 'undeclared'])(
    '%s is rejected rather than rounded',
    async (field) => {
      const body = (number: string) => `{"name":"9007199254740993","pin":"1","${field}":${number}}`;
      expect(faults(await post('/items', 'application/json', body('9007199254740993')))).toEqual([
        422,
        field,
      ]);
      const { data } = await post('/items', 'application/json', body('9007199254740991'));
      expect(data.body[field]).toBe(9007199254740991);
    },
  );

  test('a large number that loses nothing is taken', async () => {
    for (const mass of [5.97e24, 1e18]) {
      expect((await visitor.call('POST', '/items', { ...item, mass })).data.body.mass).toBe(mass);
    }
  });

  test('schemas that refer to each other name the deep field', async () => {
    const response = await visitor.call('POST', '/teams', { lead: { team: { lead: 5 } } });
    expect(faults(response)).toEqual([422, 'lead.team.lead']);
  });

  test('a recursive union does not double the work at each level', async () => {
    const nested = (op: string) =>
      Array.from({ length: 60 }).reduce((of) => ({ of, op: 'not' }), { op });
    expect((await visitor.call('POST', '/filters', nested('any'))).status).toBe(200);
    const response = await visitor.call('POST', '/filters', nested('none'));
    expect(faults(response).slice(0, 2)).toEqual([422, `${'of.'.repeat(60)}op`]);
  });

  test('a discriminator picks the branch, and the excluded operation has no envelope', async () => {
    for (const pet of [{ kind: 'cat', lives: 9 }, { kind: 'Dog', bark: 'woof' }, { kind: 'Pet' }]) {
      expect((await visitor.call('POST', '/pets', pet)).body).toEqual(pet);
    }
    expect(faults(await visitor.call('POST', '/pets', { kind: 'Dog' }))).toEqual([422, 'bark']);
    expect(faults(await visitor.call('POST', '/pets', { kind: 'eel' }))).toEqual([422, 'kind']);
  });

  test('a response keeps every declared value, and nothing else', async () => {
    const wide = { x: 1, z: 3 };
    const kept = {
      onlyRequired: wide,
      free: wide,
      either: wide,
      lists: [wide],
      nested: { a: wide, c: 1 },
    };
    const sent = { ...kept, closed: wide, map: { a: wide }, extra: 1 };
    const { data } = await visitor.call('POST', '/mirror', sent);
    expect(data).toEqual({ ...kept, closed: { x: 1 }, map: { a: { x: 1 } } });
  });
});

describe('responses', () => {
  const put = (name: string) => visitor.call('PUT', '/items', { name, pin: '1234' });

  test('the function picks among the declared statuses', async () => {
    const [changed, made, same, moved] = await Promise.all(
      ['old', 'new', 'same', 'moved'].map(put),
    );
    expect(changed!.data).toEqual({ id: 7, stamp: 's', name: 'old', state: 'new' });
    expect([made!.status, made!.data.name, made!.data.pin]).toEqual([201, 'new', undefined]);
    const names = ['content-type', 'location', 'x-sizes', 'x-undeclared'];
    expect(names.map((name) => made!.headers.get(name))).toEqual([
      'application/hal+json; charset=utf-8',
      '/items/7',
      '4,6',
      null,
    ]);
    expect([same!.status, same!.text]).toEqual([204, '']);
    expect([moved!.status, moved!.headers.get('location')]).toEqual([303, '/there']);
    expect((await put('unpaid')).status).toBe(402);
  });

  test('Accept picks the media type, and only JSON is enveloped', async () => {
    const csv = await get('/report', { headers: { accept: 'text/*, application/json;q=0.5' } });
    expect([csv.text, csv.headers.get('content-type'), csv.headers.get('vary')]).toEqual([
      'size\n4\n',
      'text/csv; charset=utf-8',
      'Accept',
    ]);
    expect((await get('/report')).data).toEqual([4]);
  });

  test('a stream that fails at once ends in a 500 envelope', async () => {
    const response = await get('/report?broken=true', { headers: { accept: 'text/csv' } });
    expect(response.code).toBe('internal/error');
  });

  test('bytes go out as they are', async () => {
    const response = await fetch(`${service.origin}/api/v1/logo`);
    expect(response.headers.get('content-type')).toBe('image/png');
    expect([...new Uint8Array(await response.arrayBuffer())]).toEqual([0, 255, 1]);
  });
});

describe('security', () => {
  const status = async (method: string, scope?: string) => {
    const user = scope === undefined ? visitor : User.issued(service, { scope });
    return (await user.call(method, '/scoped')).status;
  };

  test('a caller needs every scope of one requirement', async () => {
    const scopes = [undefined, 'read', 'read write', 'admin'];
    expect(await Promise.all(scopes.map((scope) => status('GET', scope)))).toEqual([
      401, 403, 200, 200,
    ]);
  });

  test('a scheme that cannot be checked admits nobody, and an empty requirement anybody', async () => {
    expect([await status('PUT'), await status('PUT', 'admin basic')]).toEqual([401, 403]);
    expect(await status('POST')).toBe(200);
  });
});

test('the served document shows the wire', async () => {
  const { info, paths, components } = (await service.call('GET', '/openapi.json')).body;
  const schemaOf = (operation: any) => operation.responses[200].content['application/json'].schema;
  expect(info).toEqual({ title: 'The "Shop" ${api}', version: '2.1.0' });
  expect(schemaOf(paths['/api/v1/items'].put).properties.data).toEqual({
    $ref: '#/components/schemas/Item',
  });
  expect(schemaOf(paths['/api/v1/pets'].post)).toEqual({ $ref: '#/components/schemas/Pet' });
  expect(paths['/api/v1/scoped'].put.security).not.toEqual([]);
  expect(Object.keys(components.schemas)).toEqual(
    expect.arrayContaining(['ItemInput', 'OrderForm']),
  );
});
