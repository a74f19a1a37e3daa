import { prettyFactory } from 'pino-pretty';

/** Turns a JSON line into one for people to read. */
export const textLine: (json: string) => string = prettyFactory({ singleLine: true });
