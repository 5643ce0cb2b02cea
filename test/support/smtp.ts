import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { afterAll, beforeAll, vi } from 'vitest';
import { listen } from '../../lib/server/listen';

export interface ReceivedEmail {
  to: string[];
  /** The whole message, with quoted-printable decoded. */
  source: string;
  link: string;
  token: string;
}

export interface Mailbox {
  url: string;
  received: ReceivedEmail[];
  /** How many of the next messages get a temporary refusal. */
  refusals: number;
  /** Waits for an email to this address whose subject matches, and takes it out. */
  take(address: string, subject: RegExp): Promise<ReceivedEmail>;
}

function readEmail(to: string[], raw: string): ReceivedEmail {
  const source = raw
    .replaceAll('=\r\n', '')
    .replace(/=([0-9A-F]{2})/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
  const [link = '', token = ''] = /https?:\/\/\S+token=(\w+)/.exec(source) ?? [];
  return { to, source, link, token };
}

/** A real SMTP server on a free port, which asks for a password. Call it before `useServer`. */
export function useMailbox(): Mailbox {
  const mailbox: Mailbox = {
    url: '',
    received: [],
    refusals: 0,
    take(address, subject) {
      const isWanted = ({ to, source }: ReceivedEmail): boolean =>
        to.includes(address) && subject.test(/^Subject: (.*)/m.exec(source)?.[1] ?? '');
      const takeOut = (): ReceivedEmail => {
        const position = mailbox.received.findIndex(isWanted);
        const [email] = position < 0 ? [] : mailbox.received.splice(position, 1);
        if (!email) throw new Error(`No email to ${address} matches ${subject}.`);
        return email;
      };
      return vi.waitFor(takeOut, { timeout: 30_000 });
    },
  };
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth({ username, password }, _session, done) {
      done(password === 'p@ss word' ? null : new Error('Wrong password'), { user: username });
    },
    async onData(stream, { envelope }, done) {
      const raw = await text(stream);
      if (mailbox.refusals > 0) {
        mailbox.refusals--;
        return done(Object.assign(new Error('Try later'), { responseCode: 451 }));
      }
      mailbox.received.push(
        readEmail(
          envelope.rcptTo.map(({ address }) => address),
          raw,
        ),
      );
      done();
    },
  });
  beforeAll(async () => {
    const port = await listen(server.server, '127.0.0.1', 0);
    mailbox.url = `smtp://mailer:p%40ss%20word@127.0.0.1:${port}`;
  });
  afterAll(() => new Promise<void>((resolve) => server.close(resolve)));
  return mailbox;
}
