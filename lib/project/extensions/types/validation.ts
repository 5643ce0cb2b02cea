import type { Awaitable } from './hooks';

export interface ValidationIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
}

/** A Standard Schema, as Zod, Valibot and ArkType make them, or anything with Zod's `safeParse`. */
export type InputSchema =
  | {
      readonly '~standard': {
        validate(
          value: unknown,
        ): Awaitable<{ value?: unknown; issues?: readonly ValidationIssue[] }>;
      };
    }
  | {
      safeParse(value: unknown): Awaitable<{
        success: boolean;
        data?: unknown;
        error?: { issues?: readonly ValidationIssue[]; message?: string };
      }>;
    };

export interface EndpointValidation {
  body?: InputSchema;
  query?: InputSchema;
}
