import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { detailsOf, hasCode, type TaggedRecord } from '@/lib/client';
import { type Json, sameJson } from '@/lib/core/json/value';
import { traitsOf } from '@/lib/core/schema/built-in';
import { type Field, idOf, type Resource, type Row } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { client } from '../../data/client';
import { useStoredDraft } from '../../data/stored-draft';
import { useRecordsReload } from '../../data/records';
import type { InnerProblems } from '../../fields/base/controls';
import { problemsUnder } from '../../fields/structure/problems';
import {
  differingFields,
  draftOf,
  type Edits,
  editsFrom,
  editsSince,
  formFields,
  holderOf,
  isEdited,
  messagesByField,
  reviewEdits,
  withEdit,
  withoutEdit,
} from './edits';

/** Edits, with the version of the record that they were made to. A new record has none. */
interface FormState {
  base?: TaggedRecord;
  edits: Edits;
}

/** What a new record starts with. `name` keeps its draft apart from those of other new records. */
export interface Seed {
  name: string;
  values: Row;
}

export interface RecordForm {
  /** The fields on show: for a stored record, also those that cannot be changed. */
  fields: Field[];
  isWritable(field: Field): boolean;
  /** The server gives it a value if a new record has none. */
  isFilledIn(field: Field): boolean;
  /** The version that the form shows its edits over. */
  base: TaggedRecord | undefined;
  preview: Row;
  dirty: boolean;
  restored: boolean;
  saving: boolean;
  /** What someone else changed, once a save has been refused for it. */
  conflict: Field[] | null;
  /** Why the last save failed, when no field can show it. */
  failure: Error | null;
  /** The `password` input of `users`, which is not a field and is never kept. */
  password: string;
  setPassword(password: string): void;
  problemWith(name: string): string | undefined;
  /** Those of the inner fields of objects and blocks. */
  problemsWithin(field: Field): InnerProblems;
  isEdited(field: Field): boolean;
  draftOf(field: Field): Json;
  edit(field: Field, draft: Json): void;
  revert(field: Field): void;
  /** Lets a field show its problem, once the user has left it. */
  leave(field: Field): void;
  discard(): void;
  /** Resolves to the saved record, or to null when the form shows why not. */
  save(): Promise<Row | null>;
  /** Reads the record again, after a write that did not go through the form. */
  reload(): Promise<void>;
}

export function useRecordForm(
  resource: Resource,
  opened: TaggedRecord | undefined,
  seed?: Seed,
): RecordForm {
  const [latest, setLatest] = useState(opened);
  const slot = seed && !latest ? `${seed.name}.` : '';
  const stored = useStoredDraft<FormState>(
    `${slot}record.${resource.uid}.${latest ? idOf(latest.data) : ''}`,
  );
  const rights = useRights(resource);
  const isWritable = (field: Field): boolean =>
    rights.mayWrite(field, latest ? 'update' : 'create');
  const isFilledIn = (field: Field): boolean => !latest && rights.isFilledIn(field);
  const isOnShow = (field: Field): boolean =>
    latest ? Object.hasOwn(latest.data, field.name) : Boolean(field.definition.generatedFrom);
  const fields = formFields(resource, !latest).filter(
    (field) => isWritable(field) || isOnShow(field),
  );
  const [given] = useState(() => editsFrom(fields.filter(isWritable), seed?.values ?? {}));
  const seeded = latest ? {} : given;
  const reloadRecords = useRecordsReload();
  const [conflict, setConflict] = useState<Field[] | null>(null);
  const [password, setPassword] = useState('');
  const [shown, setShown] = useState<'all' | string[]>([]);
  const [refused, setRefused] = useState(new Map<string, string>());

  const { base, edits } = stored.value ?? { base: latest, edits: seeded };
  const review = reviewEdits(resource, edits, base?.data);
  // What the user cannot or need not enter is for the server to judge.
  const isTheirs = (field: Field): boolean =>
    fields.includes(field) && (isEdited(field, edits) || !isFilledIn(field));
  const problems = new Map(
    [...review.problems].filter(([name]) =>
      resource.fields.some((field) => field.name === holderOf(name) && isTheirs(field)),
    ),
  );
  const records = client.records(resource.name);
  const setEdits = (next: Edits): void =>
    stored.set(sameJson(next, seeded) ? null : { base, edits: next });
  const clearRefusal = (name: string): void =>
    setRefused(new Map([...refused].filter(([other]) => holderOf(other) !== name)));

  /** Moves the edits onto the newest version, so that the next save is a knowing one. */
  async function catchUp(outdated: Row): Promise<void> {
    const newest = await records.get(idOf(outdated));
    setLatest(newest);
    reloadRecords();
    setConflict(differingFields(resource, outdated, newest.data));
    stored.update((state) => state && { ...state, base: newest });
  }

  /** Makes a saved version the base. What was typed while it was on its way is still an edit. */
  function adopt(saved: TaggedRecord): void {
    setLatest(saved);
    setConflict(null);
    setPassword('');
    setShown([]);
    stored.update((state) => {
      const later = editsSince(resource, edits, state?.edits ?? seeded, base?.data);
      return Object.keys(later).length > 0 ? { base: saved, edits: later } : null;
    });
  }

  const saving = useMutation({
    async mutationFn(values: Row) {
      if (!base) return records.create(values);
      try {
        return await records.update(idOf(base.data), values, { ifMatch: base.etag });
      } catch (error) {
        if (!hasCode(error, 'STALE_RECORD')) throw error;
        await catchUp(base.data);
        return null;
      }
    },
    onError: (error) => setRefused(messagesByField(resource, detailsOf(error))),
  });

  const hasInput = (name: string): boolean =>
    fields.some((field) => field.name === name) ||
    (name === 'password' && traitsOf(resource).takesPassword);
  const details = detailsOf(saving.error);
  const isExplained =
    details.length > 0 && details.every((detail) => hasInput(holderOf(detail.field)));

  return {
    fields,
    isWritable,
    isFilledIn,
    base,
    preview: review.preview,
    dirty: stored.value !== null || password !== '',
    restored: stored.restored,
    saving: saving.isPending,
    conflict,
    failure: isExplained ? null : saving.error,
    password,
    setPassword(next) {
      setPassword(next);
      clearRefusal('password');
    },
    problemWith(name) {
      const isShown = shown === 'all' || shown.includes(name);
      return (isShown ? problems.get(name) : undefined) ?? refused.get(name);
    },
    problemsWithin({ name }) {
      // An item that was just added is not scolded for being empty before a save is tried.
      const all = Object.fromEntries([...refused, ...(shown === 'all' ? problems : [])]);
      const { '': own, ...inner } = problemsUnder(all, name);
      return inner;
    },
    isEdited: (field) => isEdited(field, edits),
    draftOf: (field) => draftOf(field, edits, base?.data),
    edit(field, draft) {
      setEdits(withEdit(edits, field, draft, base?.data));
      clearRefusal(field.name);
    },
    revert: (field) => setEdits(withoutEdit(edits, field)),
    leave(field) {
      if (shown !== 'all' && isEdited(field, edits)) setShown([...shown, field.name]);
    },
    discard() {
      stored.set(null);
      setPassword('');
      setConflict(null);
      setRefused(new Map());
      saving.reset();
    },
    async save() {
      setShown('all');
      if (problems.size > 0) return null;
      const values = password ? { ...review.changes, password } : review.changes;
      const saved = await saving.mutateAsync(values).catch(() => null);
      if (saved) adopt(saved);
      return saved?.data ?? null;
    },
    async reload() {
      if (base) setLatest(await records.get(idOf(base.data)));
    },
  };
}
