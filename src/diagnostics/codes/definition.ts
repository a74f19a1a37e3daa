export type Severity = 'error' | 'warning';

export type CodeDefinitions = Record<string, { severity: Severity; meaning: string }>;
