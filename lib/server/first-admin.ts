import type { FirstAdmin } from '../features/auth/accounts/first-admin';
import type { App } from './app';

/** Makes the first admin if there is no user, and answers what the operator must be told. */
export async function prepareApp(app: App): Promise<string> {
  return firstAdminNotice((await app.prepare()).firstAdmin);
}

export function firstAdminNotice(firstAdmin: FirstAdmin | null): string {
  if (!firstAdmin) return '';
  const { email, password } = firstAdmin;
  const lines = [
    `  Email:     ${email}`,
    `  Password:  ${password ?? '(as set in SNAPLINE__ADMIN__PASSWORD)'}`,
    ...(password === null ? [] : ['', '  The password is shown only this once.']),
  ];
  return `${lines.join('\n')}\n`;
}
