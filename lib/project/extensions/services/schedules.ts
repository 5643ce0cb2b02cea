import { randomUUID } from 'node:crypto';
import { quote } from '../../../core/errors';
import { own } from '../../../core/json/value';
import { ConfigError } from '../../../platform/config';
import type { Session } from '../../../platform/database/session';
import type { JobQueue, SendJob } from '../../../platform/jobs/queue';
import { withTrace } from '../../../platform/logging';
import { literal } from '../../../storage/postgres/names';
import type { CodeContext, Schedule } from '../types';

export interface ScheduleParts {
  database: Session;
  jobs: JobQueue;
  runCode(work: (ctx: CodeContext) => unknown): Promise<unknown>;
}

interface Run {
  name: string;
  dueAt: string;
}

const timingOf = ({ cron, timeZone = 'UTC' }: Schedule): string => `${cron} ${timeZone}`;

async function nextTime(
  name: string,
  { cron, timeZone = 'UTC' }: Schedule,
  after: Date,
): Promise<Date> {
  const { default: parser } = await import('cron-parser');
  try {
    if (cron.trim().split(/\s+/).length !== 5 && !cron.startsWith('@'))
      throw new Error('it needs five fields, as in "0 3 * * *"');
    new Intl.DateTimeFormat('en', { timeZone });
    return parser.parseExpression(cron, { tz: timeZone, currentDate: after }).next().toDate();
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    throw new ConfigError([`The schedule ${quote(name)} cannot run at ${quote(cron)}: ${reason}.`]);
  }
}

/**
 * A project's scheduled jobs. The database holds the time at which each is next due, so an idle server
 * sleeps until then, and of several instances only one queues the run.
 */
export class Schedules {
  private readonly send: SendJob<Run>;

  constructor(
    private readonly parts: ScheduleParts,
    private readonly schedules: Record<string, Schedule>,
  ) {
    this.send = parts.jobs.define<Run>({
      name: 'project-schedule',
      retries: 3,
      retryDelay: 10,
      timeout: 15 * 60,
      run: (run) => withTrace(randomUUID(), () => this.run(run)),
    });
    // During a deploy, an instance leaves alone what the other version has scheduled.
    const known = Object.entries(schedules).map(
      ([name, schedule]) => `(${literal(name)}, ${literal(timingOf(schedule))})`,
    );
    const rows = `snapline.schedules where (name, timing) in (${known.join(', ')})`;
    parts.jobs.addLanes({
      name: 'schedules',
      nextDueSql: `select min(next_at) from ${rows}`,
      async find() {
        const sql = `select name from ${rows} and next_at <= now()`;
        return (await parts.database.run({ sql, parameters: [] })).flatMap(([name]) => name ?? []);
      },
      run: (name) => this.enqueue(name),
    });
  }

  /** A schedule that has not changed keeps its time, so a run that was missed is made up for. */
  async start(): Promise<void> {
    const rows = [];
    for (const [name, schedule] of Object.entries(this.schedules))
      rows.push({
        name,
        timing: timingOf(schedule),
        at: await nextTime(name, schedule, new Date()),
      });
    await this.parts.database.run({
      sql: `insert into snapline.schedules as s (name, timing, next_at)
        select * from jsonb_to_recordset($1::jsonb) given(name text, timing text, at timestamptz) order by name
        on conflict (name) do update set timing = excluded.timing, next_at = excluded.next_at
        where s.timing <> excluded.timing`,
      parameters: [JSON.stringify(rows)],
    });
  }

  private async enqueue(name: string): Promise<void> {
    const { database, jobs } = this.parts;
    const schedule = own(this.schedules, name);
    if (!schedule) return;
    await jobs.ready();
    await database.transaction(async (session) => {
      const [due] = await session.run({
        sql: `select to_json(next_at), to_json(now()) from snapline.schedules
          where name = $1 and next_at <= now() for update skip locked`,
        parameters: [name],
      });
      if (!due) return;
      const timeAt = (at: number): Date => new Date(JSON.parse(due[at] ?? ''));
      const next = await nextTime(name, schedule, timeAt(1));
      await session.run({
        sql: 'update snapline.schedules set next_at = $2 where name = $1',
        parameters: [name, next.toISOString()],
      });
      await this.send({ name, dueAt: timeAt(0).toISOString() }, session);
    });
  }

  private async run({ name, dueAt }: Run): Promise<void> {
    const schedule = own(this.schedules, name);
    // It is tried again, since an instance with other code may have it.
    if (!schedule) throw new Error(`There is no schedule ${quote(name)}.`);
    await this.parts.runCode((ctx) => schedule.run({ ...ctx, dueAt: new Date(dueAt) }));
  }
}
