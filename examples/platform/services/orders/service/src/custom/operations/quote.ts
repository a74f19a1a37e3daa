import { err, notFound, ok, unavailable, type CustomOperation } from '../../domain/index.js';

export const quote: CustomOperation<'quote'> = async (env, { body }) => {
  // The request id, the deadline and the tenant go along.
  const response = await env.fetch(`${env.settings.catalog_url}/products/${body.product_id}/price`);
  if (!response.ok) return err(response.status === 404 ? notFound() : unavailable());
  const { data } = (await response.json()) as { data: { cents: number } };
  return ok({ cents: data.cents * body.quantity });
};
