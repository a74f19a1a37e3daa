import { diagnostic, type Diagnostic, type Location } from '../diagnostics/diagnostic.js';

/** Collects what a migration does, in words, and what speaks against it. */
export class Review {
  readonly summary: string[] = [];
  readonly losses: string[] = [];
  readonly diagnostics: Diagnostic[] = [];

  constructor(private readonly allowDataLoss: boolean) {}

  note(line: string): void {
    this.summary.push(line);
  }

  loses(location: Location | undefined, message: string, remedy: string): void {
    this.losses.push(`Allowed by --allow-data-loss: ${message}`);
    this.diagnostics.push(
      this.allowDataLoss
        ? diagnostic('migration/loss-allowed', location, message, BACK_UP)
        : diagnostic('migration/data-loss', location, message, `${remedy} ${ACCEPT_LOSS}`),
    );
  }

  fails(location: Location | undefined, message: string, remedy: string): void {
    if (this.allowDataLoss) return this.mayFail(location, message);
    const full = `${remedy} ${ACCEPT_FAILURE}`;
    this.diagnostics.push(diagnostic('migration/existing-rows', location, message, full));
  }

  mayFail(location: Location | undefined, message: string): void {
    this.diagnostics.push(diagnostic('migration/may-fail', location, message, MEND_ROWS));
  }
}

const ACCEPT_LOSS = 'To accept the loss, pass --allow-data-loss.';
const ACCEPT_FAILURE = 'If no stored row is affected, pass --allow-data-loss.';
const BACK_UP = 'Back up the database before the service next starts.';
const MEND_ROWS =
  'Mend any such rows first. Until then the service refuses to start, names one, and changes nothing.';
