import type { Json } from '../json.js';
import type { Lab, Target } from './lab.js';

/** What the generated tests and `verify` need to get past a standard. */
export interface TestSetup {
  /** By name, in lower case. */
  headers: Record<string, string>;
  claims?: Record<string, Json>;
  variables?: Record<string, string>;
  /** The values that it then sets on `Env`, which the plain service has to be given. */
  env?: Record<string, Json>;
}

/** A change to a valid request, and the response that shows the standard at work. */
export interface Probe {
  name: string;
  for?: 'reads' | 'writes';
  /** Null leaves a header out. */
  headers: Record<string, string | null>;
  claims?: Record<string, Json>;
  expect: {
    error?: string;
    status?: number;
    /** A value, or whether there is one. */
    headers: Record<string, string | boolean>;
  };
}

/** A probe that is code, for what one request and one response cannot show. It throws to fail. */
export type ScriptedProbe =
  /** Needs no credentials and changes nothing, so it suits a service in production too. */
  | { name: string; outside(target: Target): Promise<void> }
  | { name: string; run(lab: Lab): Promise<void> };

/** The service gives a probe nothing to work on. The message says what is missing. */
export class NotTried extends Error {}
