export interface DeclaredError {
  code: string;
  http_status: number;
  /** By language tag, or one text in the service's default language. */
  message: string | Record<string, string>;
}

/** Built-in errors come in English, Chinese and Japanese. */
export function error(
  code: string,
  http_status: number,
  [en, zh, ja]: [string, string, string],
): DeclaredError {
  return { code, http_status, message: { en, zh, ja } };
}
