import { OAuth2Server } from 'oauth2-mock-server';
import { afterAll, beforeAll } from 'vitest';

export interface Provider {
  server: OAuth2Server;
  url: string;
  /** The id of the key that signs unless another is named. */
  kid: string;
  token(claims: Record<string, unknown>, kid?: string): Promise<string>;
}

/** A real OpenID Connect provider on a free port. Call it before `useServer`. */
export function useProvider(): Provider {
  const server = new OAuth2Server();
  const provider: Provider = {
    server,
    url: '',
    kid: '',
    token: (claims, kid = provider.kid) =>
      server.issuer.buildToken({
        kid,
        scopesOrTransform: (_header, payload) => void Object.assign(payload, claims),
      }),
  };
  beforeAll(async () => {
    provider.kid = (await server.issuer.keys.generate('RS256')).kid;
    await server.start(0, '127.0.0.1');
    provider.url = server.issuer.url = `http://127.0.0.1:${server.address().port}`;
  });
  afterAll(() => server.stop());
  return provider;
}
