import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { runAsRoute } from '../../../../templates/service/src/engine/http/visible-routes.js';

it('runs the handler of any path, whatever Express would make of its characters', () => {
  const part = fc.constantFrom(...'/.-:*?+!()[]{}\\"$xé1', '{id}', '{1st}', '{a-b}', '{"}', '{é}');
  const paths = fc.array(part, { maxLength: 8 }).map((parts) => `/${parts.join('')}`);
  const property = fc.property(paths, (path) => {
    const [req, handler]: any[] = [{ method: 'GET' }, vi.fn()];
    runAsRoute(path, handler, req, {} as any, vi.fn());
    expect(handler).toHaveBeenCalledOnce();
    expect(req.route).toBeUndefined();
  });
  fc.assert(property, { seed: 1, numRuns: 1000, examples: [['/{width}x{height}'], ['/{a}{b}']] });
});
