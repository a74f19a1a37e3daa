import type { Application } from 'express';
import type { BodyReader } from '../contract.js';
import { bodyIn, type Media } from './bodies.js';

/** `bodyIn` for a size limit from the environment, which is read after the contracts are built. */
export function bodyWithinAppLimit({ media }: { media: readonly Media[] }): BodyReader {
  const readers = new WeakMap<Application, BodyReader>();
  return (req, shapes) => {
    const maxBytes = req.app.get('max body bytes') as number;
    const read = readers.get(req.app) ?? bodyIn({ maxBytes, media });
    readers.set(req.app, read);
    return read(req, shapes);
  };
}
