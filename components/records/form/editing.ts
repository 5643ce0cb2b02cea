import type { ReactNode } from 'react';
import type { Resource } from '@/lib/core/schema/model';
import type { RecordForm } from './use-record-form';

/** An open record, as the parts around its fields see it. */
export interface Editing {
  resource: Resource;
  form: RecordForm;
  /** A page stays open after a save, and has room for a pane beside the form. */
  placement: 'panel' | 'page';
  /** Leaves the record, and asks nothing. */
  close(): void;
}

/** Stands beside the form on a wide page, and takes its place in the panel or on a phone. */
export interface Pane {
  name: string;
  label: string;
  isOffered(editing: Editing): boolean;
  Body(editing: Editing): ReactNode;
}
