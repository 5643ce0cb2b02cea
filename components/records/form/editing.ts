import type { ReactNode } from 'react';
import type { DraftState } from '@/lib/client';
import type { Resource, Row } from '@/lib/core/schema/model';
import type { RecordForm, Sequel } from './use-record-form';

/** An open record, as the parts around its fields see it. */
export interface Editing {
  resource: Resource;
  form: RecordForm;
  /** A page stays open after a save, and has room for a pane beside the form. */
  placement: 'panel' | 'page';
  /** Leaves the record, and asks nothing. */
  close(): void;
  /** What the server knows of the record's draft, once that has been read. */
  draft?: DraftState;
  hasPreview: boolean;
  /** Saves and stays. Says how it went, and leads to the first error. */
  save(sequel?: Sequel): Promise<Row | null>;
  showPane(name: string): void;
}

/** Stands beside the form on a wide page, and takes its place in the panel or on a phone. */
export interface Pane {
  name: string;
  label: string;
  isOffered(editing: Editing): boolean;
  Body(editing: Editing): ReactNode;
}
