import type { Application } from 'express';
import type { BodyContract } from '../contract.js';
import { bodyIn, type Media } from './bodies.js';

type Read = NonNullable<BodyContract['read']>;

/** `bodyIn` for a size limit that is a variable. Contracts are made before it is read. */
export function bodyWithinAppLimit({ media }: { media: readonly Media[] }): Read {
  const readers = new WeakMap<Application, Read>();
  return (req, shapes) => {
    const maxBytes = req.app.get('max body bytes') as number;
    const read = readers.get(req.app) ?? (bodyIn({ maxBytes, media }) as Read);
    readers.set(req.app, read);
    return read(req, shapes);
  };
}
