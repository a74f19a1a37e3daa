import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { check } from '../../src/index.js';
import type { Answer, CallOptions } from '../support/http.js';
import type { Project } from '../support/project.js';
import { start, type RunningService } from '../support/service.js';
import { typeErrors } from '../support/type-errors.js';
import { User } from '../support/users.js';
import { builtShop } from './shop.js';

let project: Project;
let service: RunningService;
let visitor: User;

beforeAll(async () => {
  project = await builtShop();
  service = await start(project.service());
  visitor = User.anonymous(service);
});
afterAll(() => service?.stop());

const get = (path: string, options?: CallOptions) => visitor.call('GET', path, undefined, options);
const post = (path: string, type: string | undefined, body: CallOptions['body']) =>
  visitor.call('POST', path, undefined, { body, headers: type ? { 'content-type': type } : {} });
/** The status, and each field that is named. */
const faults = ({ status, body }: Answer) => [
  status,
  ...body.error.details.map((each: any) => each.field),
];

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

  test('an operation that is not written answers 501', async () => {
    expect((await visitor.call('DELETE', '/scoped')).code).toBe('service/not_implemented');
  });
});

describe('parameters', () => {
  test.each([
    ['size=4', { size: [4] }],
    ['size=4&size=6', { size: [4, 6] }],
    ['csv=4,6', { csv: [4, 6] }],
    ['csv=4%2C6', { csv: [4, 6] }],
    ['csv=', { csv: [] }],
    ['words=a%2Cb,007,c+d', { words: ['a,b', '007', 'c d'] }],
    ['spaced=4%206&piped=a%7Cb|c', { spaced: [4, 6], piped: ['a', 'b', 'c'] }],
    ['x=1&y=2&unknown=3', { near: { x: 1, y: 2 } }],
    ['flat=x,1,y,2', { flat: { x: 1, y: 2 } }],
    [
      'filter[at][x]=1&filter[sizes][1]=6&filter[sizes][0]=4&filter%5Bopen%5D=true',
      { filter: { at: { x: 1 }, sizes: [4, 6], open: true } },
    ],
    ['area={"x":1}', { area: { x: 1 } }],
    ['limit=5', { limit: 5 }],
    ['limit=all&code=a-b.c:1', { limit: 'all', code: 'a-b.c:1' }],
  ])('?%s', async (text, query) => {
    expect((await get(`/search?${text}`)).data.query).toEqual(query);
  });

  test.each([
    ['size=4,6', [422, 'size.0']],
    ['size=9007199254740993', [422, 'size.0']],
    ['flat=x,1,y', [422, 'flat']],
    ['flat=x,1,x,2', [422, 'flat']],
    ['area={x}', [422, 'area']],
    ['code=a b:1', [422, 'code']],
    ['words=%FF', [400, 'words']],
    ['filter[__proto__][x]=1', [400, '']],
    [`filter${'[a]'.repeat(100)}=1`, [422, 'filter']],
  ])('?%s is refused', async (text, expected) => {
    expect(faults(await get(`/search?${text}`))).toEqual(expected);
  });

  test('in the path, in each style', async () => {
    const { data } = await get('/styles/a%2Cb,c/.4.6/;x=1;y=2');
    expect(data.params).toEqual({ simple: ['a,b', 'c'], label: [4, 6], matrix: { x: 1, y: 2 } });
    expect(faults(await get('/styles/a/4/;x=1'))).toEqual([422, 'label']);
    expect(faults(await get('/styles/a/.4/;x=1;z=2'))).toEqual([422, 'matrix']);
  });

  test('in headers and cookies', async () => {
    const cookie = 'other=%; session=a+b%20c; visits=3';
    const { data } = await get('/search', {
      headers: { 'x-sizes': '4, 6', 'x-point': 'x=1,y=2', cookie },
    });
    expect(data.headers).toEqual({ 'X-Sizes': [4, 6], 'X-Point': { x: 1, y: 2 } });
    expect(data.cookies).toEqual({ session: 'a+b c', visits: 3 });
    const bad = await get('/search', { headers: { 'x-sizes': 'big', cookie: 'visits=many' } });
    expect(faults(bad)).toEqual([422, 'X-Sizes.0', 'visits']);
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

  test('nullable, formats and the bounds of 3.0 hold', async () => {
    expect((await visitor.call('POST', '/items', { ...item, note: null })).status).toBe(200);
    const bad = { name: null, pin: '1', count: 0, at: '2025-02-30' };
    expect(faults(await visitor.call('POST', '/items', bad))).toEqual([422, 'name', 'count', 'at']);
  });

  test.each(['count', 'mass', 'undeclared'])('%s is refused rather than rounded', async (field) => {
    const body = (number: string) => `{"name":"9007199254740993","pin":"1","${field}":${number}}`;
    expect(faults(await post('/items', 'application/json', body('9007199254740993')))).toEqual([
      422,
      field,
    ]);
    const { data } = await post('/items', 'application/json', body('9007199254740991'));
    expect(data.body[field]).toBe(9007199254740991);
  });

  test('a large number that loses nothing is taken', async () => {
    for (const mass of [5.97e24, 1e18]) {
      expect((await visitor.call('POST', '/items', { ...item, mass })).data.body.mass).toBe(mass);
    }
  });

  test('schemas that refer to each other name the deep field', async () => {
    const answer = await visitor.call('POST', '/teams', { lead: { team: { lead: 5 } } });
    expect(faults(answer)).toEqual([422, 'lead.team.lead']);
  });

  test('a discriminator picks the branch, and the excluded operation has no envelope', async () => {
    for (const pet of [{ kind: 'cat', lives: 9 }, { kind: 'Dog', bark: 'woof' }, { kind: 'Pet' }]) {
      expect((await visitor.call('POST', '/pets', pet)).body).toEqual(pet);
    }
    expect(faults(await visitor.call('POST', '/pets', { kind: 'Dog' }))).toEqual([422, 'bark']);
    expect(faults(await visitor.call('POST', '/pets', { kind: 'eel' }))).toEqual([422, 'kind']);
  });

  test('an answer keeps every declared value, and nothing else', async () => {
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

describe('bodies', () => {
  const FORM = 'application/x-www-form-urlencoded';
  const bytes = new Uint8Array([0, 255, 13, 10]);

  test('JSON and a form give the same value', async () => {
    const order = { count: 2, note: '007 é', tags: ['a', 'b'], at: { x: 1 } };
    expect((await visitor.call('POST', '/orders', order)).data.body).toEqual(order);
    for (const at of ['at={"x":1}', 'at[x]=1']) {
      const { data } = await post('/orders', FORM, `count=2&note=007+%C3%A9&tags=a,b&${at}`);
      expect([data.mediaType, data.body]).toEqual([FORM, order]);
    }
    expect(faults(await post('/orders', FORM, 'count=two'))).toEqual([422, 'count']);
    expect(faults(await post('/orders', FORM, ''))).toEqual([422, 'count']);
  });

  test('a multipart body has typed fields and whole files', async () => {
    const form = new FormData();
    form.append('count', '2');
    form.append('at', new Blob(['{"x":1}'], { type: 'application/json' }));
    form.append('photo', new File([bytes], 'größe.png', { type: 'image/png' }));
    form.append('scans', new File([], 'empty.txt', { type: 'text/plain' }));
    const { data } = await post('/orders', undefined, form);
    expect(data.body).toEqual({ count: 2, at: { x: 1 } });
    expect(data.files).toEqual([
      ['größe.png', 'image/png', '00ff0d0a'],
      ['empty.txt', 'text/plain', ''],
    ]);
    form.append('photo', new File([bytes], 'second.png'));
    expect(faults(await post('/orders', undefined, form))).toEqual([422, 'photo']);
  });

  test('text and bytes arrive as they were sent', async () => {
    const latin = await post('/orders', 'text/plain; charset=iso-8859-1', new Uint8Array([0xe9]));
    expect(latin.data.body).toBe('é');
    expect((await post('/orders', 'image/gif', bytes)).data.body).toEqual([
      'image/gif',
      '00ff0d0a',
    ]);
  });

  const part = (head: string) => `--b\r\nContent-Disposition: form-data${head}\r\n\r\n1`;
  test.each([
    ['application/xml', '<a/>', 415],
    ['nonsense', 'a', 415],
    ['text/plain; charset=none', 'a', 415],
    ['text/plain', new Uint8Array([0xff]), 400],
    ['text/plain', 'eleven letters', 422],
    ['image/gif', new Uint8Array(9), 422],
    ['image/gif', new Uint8Array(5000), 413],
    [FORM, `count=1&note=${'a'.repeat(5000)}`, 413],
    [FORM, 'count=1&__proto__=1', 400],
    ['multipart/form-data', 'a', 400],
    ['multipart/form-data; boundary=b', part('; name="photo"; filename="cut.png"'), 400],
    ['multipart/form-data; boundary=b', `${part('')}\r\n--b--`, 400],
    ['multipart/form-data; boundary=b', '--b\r\nno header\r\n\r\n\r\n--b\r\n:\r\n\r\n', 400],
    [undefined, undefined, 422],
  ])('a bad body of type %s gets its 4xx (%#)', async (type, body, status) => {
    expect((await post('/orders', type, body)).status).toBe(status);
  });
});

describe('answers', () => {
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

  test('a stream that fails at once gives a 500 envelope', async () => {
    const answer = await get('/report?broken=true', { headers: { accept: 'text/csv' } });
    expect(answer.code).toBe('internal/error');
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
