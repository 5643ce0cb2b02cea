import { type NextRequest, NextResponse } from 'next/server';

function contentSecurityPolicy(nonce: string, path: string): string {
  // In development React rebuilds the server's stack traces with eval.
  const evaluation = process.env.NODE_ENV === 'development' ? " 'unsafe-eval'" : '';
  return [
    "default-src 'self'",
    `script-src 'self' 'nonce-${nonce}'${evaluation}`,
    // The editors and the dialogs add style elements as they open.
    "style-src 'self' 'unsafe-inline'",
    // A record can hold the address of an image anywhere.
    "img-src 'self' data: blob: https: http:",
    "media-src 'self' blob: https: http:",
    // A large upload goes straight to the bucket, whose address only the API's answer names.
    "connect-src 'self' https: http:",
    // A resource's `previewUrl` can be any site, and a page keeps its policy from screen to screen.
    'frame-src https: http:',
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    // The blog template previews its drafts in this page, which only reads.
    `frame-ancestors ${path === '/sample-blog' ? "'self'" : "'none'"}`,
  ].join('; ');
}

/** Next.js finds the nonce in the request's copy of the policy, and puts it on its own scripts. */
export function proxy(request: NextRequest): NextResponse {
  const policy = contentSecurityPolicy(btoa(crypto.randomUUID()), request.nextUrl.pathname);
  const headers = new Headers(request.headers);
  headers.set('content-security-policy', policy);
  const response = NextResponse.next({ request: { headers } });
  response.headers.set('content-security-policy', policy);
  return response;
}

/** Pages only, "not found" included: Next.js buffers the body of a request that passes through here. */
export const config = {
  matcher: [
    '/admin/:page*',
    '/account/:page*',
    {
      source: '/((?!api/|v1/|auth/|_next/|(?:graphql|docs)/?$).*)',
      has: [{ type: 'header', key: 'accept', value: 'text/html.*' }],
    },
  ],
};
