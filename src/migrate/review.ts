import { diagnostic, type Diagnostic, type Location } from '../diagnostics/diagnostic.js';

/** Collects a migration's summary, and the diagnostics about data that it puts at risk. */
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

  needsTenants(location: Location | undefined, table: string): void {
    const message = `The rows that ${table} already has belong to no tenant.`;
    const step = 'set their _tenant in a step from `stdgen migration NAME`';
    this.diagnostics.push(
      this.allowDataLoss
        ? diagnostic(
            'migration/may-fail',
            location,
            message,
            `If there are any, ${step}. Children get their parent's.`,
          )
        : diagnostic(
            'migration/existing-rows',
            location,
            message,
            `Pass --allow-data-loss, and then ${step}. No row is lost: until each has one, the service does not start.`,
          ),
    );
  }

  mayFail(location: Location | undefined, message: string): void {
    this.diagnostics.push(diagnostic('migration/may-fail', location, message, FIX_ROWS));
  }
}

const ACCEPT_LOSS = 'To accept the loss, pass --allow-data-loss.';
const ACCEPT_FAILURE = 'If no stored row is affected, pass --allow-data-loss.';
const BACK_UP = 'Back up the database before the service next starts.';
const FIX_ROWS =
  'Fix any such rows first. Until then the service does not start, names one, and changes nothing.';
