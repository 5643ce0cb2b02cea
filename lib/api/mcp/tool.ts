import type { ToolAnnotations } from '@modelcontextprotocol/server';
import { z } from 'zod';
import type { Caller } from '../../core/access/caller';
import type { Action } from '../../core/schema/definition';
import type { Resource } from '../../core/schema/model';
import type { Capabilities } from '../capabilities';
import type { Services } from '../http/routes';

export type McpServices = Pick<
  Services,
  'config' | 'database' | 'catalogs' | 'records' | 'migrator' | 'logger'
>;

/** Who is calling, and what they may use. */
export interface Session extends McpServices {
  caller: Caller;
  offered: Capabilities[];
  /** The resources whose drafts they may work on. */
  drafting: Resource[];
}

export interface Tool<Input extends z.ZodObject = z.ZodObject> {
  name: string;
  title: string;
  description: string;
  input: Input;
  annotations: ToolAnnotations;
  isOffered(session: Session): boolean;
  run(session: Session, input: z.output<Input>): Promise<object>;
}

export const defineTool = <Input extends z.ZodObject>(tool: Tool<Input>): Tool => tool;

/** Offers a tool to whoever may do one of these things to some resource. */
export const toThoseWhoMay =
  (...actions: Action[]): Tool['isOffered'] =>
  ({ offered }) =>
    offered.some((each) => actions.some((action) => each.actions.includes(action)));

/** The same for a tool that can also save a draft. */
export const toDraftersAnd =
  (action: Action): Tool['isOffered'] =>
  (session) =>
    session.drafting.length > 0 || toThoseWhoMay(action)(session);

export const readOnly = { readOnlyHint: true, openWorldHint: false };
export const destructive = { readOnlyHint: false, destructiveHint: true, openWorldHint: false };

/** A call that the model can make as it stands. */
export interface ToolCall {
  tool: string;
  arguments: object;
}

export const anyObject = z.record(z.string(), z.unknown());
