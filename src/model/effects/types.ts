import type { JsonSchema } from '../../json.js';

export interface ErrorDefinition {
  code: string;
  status: number;
  /** By language tag, with `{placeholders}` for fields of the payload. */
  messages: Record<string, string>;
}

export interface ErrorVariant extends ErrorDefinition {
  name: string;
  /** An object schema. */
  payload?: JsonSchema;
}

export interface ErrorType {
  id: string;
  variants: ErrorVariant[];
  /** Other error types that are members of this union. */
  includes: string[];
}

export interface Setting {
  name: string;
  variable: string;
  type: 'String' | 'Int' | 'Float' | 'Bool';
  default?: string | number | boolean;
  secret: boolean;
  description?: string;
}
