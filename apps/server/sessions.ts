import { createHash, createHmac, randomBytes, timingSafeEqual } from 'node:crypto';

const COOKIE = 'brepfarm_session';
/** A working day. */
export const SESSION_SECONDS = 12 * 3600;

const digest = (text: string) => createHash('sha256').update(text).digest();

const isSameSecret = (given: string, secret: string): boolean => timingSafeEqual(digest(given), digest(secret));

const cookie = (value: string, seconds: number, secure = false) =>
  `${COOKIE}=${value}; Path=/; Max-Age=${seconds}; HttpOnly; SameSite=Strict${secure ? '; Secure' : ''}`;

/**
 * The server's token, and the sessions that browsers trade it for. Browsers send a cookie to every port of a host, so it
 * does not hold the token, but the time at which the session ends, signed with it.
 */
export class Sessions {
  /** Sessions that were ended early, and when each would have ended by itself. */
  private readonly ended = new Map<string, number>();

  constructor(private readonly token: string) {}

  isToken(given: string): boolean {
    return isSameSecret(given, this.token);
  }

  /** The `Set-Cookie` header that begins one. */
  begin(secure: boolean): string {
    const session = `${Date.now() + 1000 * SESSION_SECONDS}-${randomBytes(12).toString('hex')}`;
    return cookie(`${session}.${this.sign(session)}`, SESSION_SECONDS, secure);
  }

  /** The live session that a `Cookie` header holds, if any. */
  find(header = ''): string | undefined {
    const [, session, signature] = new RegExp(`(?:^|; *)${COOKIE}=([^;.]+)\\.([^;]+)`).exec(header) ?? [];
    if (session === undefined || !isSameSecret(signature, this.sign(session))) return undefined;
    return parseInt(session) > Date.now() && !this.ended.has(session) ? session : undefined;
  }

  /** Ends the session in a `Cookie` header, and returns the `Set-Cookie` header that makes the browser forget it. */
  end(header?: string): string {
    for (const [session, endsAt] of this.ended) if (endsAt <= Date.now()) this.ended.delete(session);
    const session = this.find(header);
    if (session) this.ended.set(session, parseInt(session));
    return cookie('', 0);
  }

  private sign(session: string): string {
    return createHmac('sha256', this.token).update(`${COOKIE} ${session}`).digest('base64url');
  }
}
