import type { CallOptions, Send } from './transport';

export interface User {
  id: string;
  email: string;
  role: string;
  emailVerified: boolean;
}

export interface AuthClient {
  me(options?: CallOptions): Promise<User>;
  /** Ends all of the user's sessions, this one too. */
  changePassword(currentPassword: string, newPassword: string): Promise<void>;
  forgotPassword(email: string): Promise<void>;
  resetPassword(token: string, newPassword: string): Promise<void>;
  verifyEmail(token: string): Promise<void>;
  resendVerification(email: string): Promise<void>;
}

export function authClient(send: Send): AuthClient {
  const post = async (path: string, body: Record<string, string>): Promise<void> => {
    await send('POST', `/auth/${path}`, { body });
  };
  return {
    me: async (options) => (await send<{ user: User }>('GET', '/auth/me', options)).body.user,
    changePassword: (currentPassword, newPassword) =>
      post('password/change', { currentPassword, newPassword }),
    forgotPassword: (email) => post('password/forgot', { email }),
    resetPassword: (token, newPassword) => post('password/reset', { token, newPassword }),
    verifyEmail: (token) => post('verify', { token }),
    resendVerification: (email) => post('verify/resend', { email }),
  };
}
