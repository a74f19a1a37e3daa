import { describe, expect, test } from 'vitest';
import { faults, get, post, visitor } from '../../../support/openapi/running-shop.js';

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
    ['filter[at]=1&filter[at][x]=1', [422, 'filter']],
    ['area={x}', [422, 'area']],
    ['code=a b:1', [422, 'code']],
    ['words=%FF', [400, 'words']],
    ['filter[__proto__][x]=1', [400, '']],
    [`filter${'[a]'.repeat(100)}=1`, [422, 'filter']],
  ])('?%s is rejected', async (text, expected) => {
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
    const spaced = await get('/search', {
      headers: { 'x-sizes': '4 ,\t6', cookie: 'visits=3 ; a=b' },
    });
    expect([spaced.data.headers, spaced.data.cookies]).toEqual([
      { 'X-Sizes': [4, 6] },
      { visits: 3 },
    ]);
    const bad = await get('/search', { headers: { 'x-sizes': 'big', cookie: 'visits=many' } });
    expect(faults(bad)).toEqual([422, 'X-Sizes.0', 'visits']);
  });
});

describe('bodies', () => {
  const FORM = 'application/x-www-form-urlencoded';
  const bytes = new Uint8Array([0, 255, 13, 10]);

  test('JSON and a form decode to the same value', async () => {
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
