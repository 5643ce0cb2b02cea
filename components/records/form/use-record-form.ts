import { useMutation } from '@tanstack/react-query';
import { useId, useRef, useState } from 'react';
import { detailsOf, hasCode, type TaggedRecord } from '@/lib/client';
import { type Json, sameJson } from '@/lib/core/json/value';
import { traitsOf } from '@/lib/core/schema/built-in';
import { type Field, idOf, type Relation, type Resource, type Row } from '@/lib/core/schema/model';
import { useRights, useRightsOn } from '../../data/abilities';
import { client } from '../../data/client';
import { useStoredDraft } from '../../data/stored-draft';
import { useRecordsReload } from '../../data/records';
import type { InnerProblems } from '../../fields/base/controls';
import { problemsUnder } from '../../fields/structure/problems';
import {
  type ChildEdit,
  childEditsIn,
  childWrites,
  inlineRelations,
  withChildEdit,
} from './children/edits';
import {
  areOtherLanguages,
  differingFields,
  draftOf,
  type Edits,
  editsFrom,
  editsSince,
  formFields,
  holderOf,
  isEdited,
  messagesByField,
  type Review,
  reviewEdits,
  withEdit,
  withoutEdit,
} from './edits';
import { useWholeRecord } from '../../data/languages';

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

/** A call that follows a save, such as publishing. */
export interface Sequel {
  /** Stands before the record's name in the toast. */
  done: string;
  /** The title of its error. */
  failed: string;
  /** Answers the record as it then is. */
  call(saved: TaggedRecord): Promise<TaggedRecord>;
}

export interface SaveOptions {
  /** It shows no errors in fields that the user has not left, and changes no input. */
  unasked?: boolean;
  sequel?: Sequel;
}

export interface RecordForm {
  /** A save writes a draft, and leaves the live record alone. */
  savesDraft: boolean;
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
  /** The browser has no room for the edits. */
  endangered: boolean;
  /** The edits made since the form opened. */
  editCount: number;
  saving: boolean;
  /** Rises each time that a save which the user asked for fails. */
  refusals: number;
  /** What someone else changed, once a save has been refused for it. */
  conflict: Field[] | null;
  /** Why the last save failed, when no field can show it. */
  failure: Error | null;
  failureTitle: string;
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
  /** The relations to the children that are edited in place. */
  childRelations: Relation[];
  childEdits(relation: Relation): ChildEdit[];
  editChild(relation: Relation, child: ChildEdit): void;
  /** A save has been tried, so even inputs that were never touched show their problems. */
  showsAllProblems: boolean;
  /** Lets a field show its problem, once the user has left it. */
  leave(field: Field): void;
  discard(): void;
  /** Resolves to the saved record, or to null when the form shows why not. */
  save(options?: SaveOptions): Promise<Row | null>;
  /** For code that has waited for a save: a new record has an id even if its sequel failed. */
  idNow(): string | undefined;
  /** Reads the record again, after a write that did not go through the form. */
  reload(): Promise<void>;
}

export function useRecordForm(
  resource: Resource,
  opened: TaggedRecord | undefined,
  seed?: Seed,
  savesDraft = false,
): RecordForm {
  const [latest, showLatest] = useState(opened);
  const newest = useRef(opened);
  /** What an unasked save sent, as it was typed. The stored form of it would move the caret. */
  const [settled, setSettled] = useState<Edits>({});
  const slot = seed && !latest ? `${seed.name}.` : '';
  const stored = useStoredDraft<FormState>(
    `${slot}record.${resource.uid}.${latest ? idOf(latest.data) : ''}`,
  );
  const rights = useRights(resource);
  const whole = useWholeRecord(resource);
  const isWritable = (field: Field): boolean =>
    rights.mayWrite(field, latest ? 'update' : 'create');
  const isFilledIn = (field: Field): boolean => !latest && rights.isFilledIn(field);
  const isOnShow = ({ name, definition }: Field): boolean =>
    latest
      ? Object.hasOwn(latest.data, name)
      : Boolean(definition.generatedFrom ?? definition.unreadableTarget);
  const rightsOn = useRightsOn();
  const childRelations = inlineRelations(resource, rightsOn);
  const isInline = ({ relation }: Field): boolean =>
    childRelations.some(({ link }) => link === relation?.link && !relation.forward);
  const fields = formFields(resource, !latest).filter(
    (field) => !isInline(field) && (isWritable(field) || isOnShow(field)),
  );
  const [given] = useState(() => editsFrom(fields.filter(isWritable), seed?.values ?? {}));
  const seeded = latest ? {} : given;
  const reloadRecords = useRecordsReload();
  const [conflict, setConflict] = useState<Field[] | null>(null);
  const [refusals, setRefusals] = useState(0);
  const [failureTitle, setFailureTitle] = useState('');
  const [editCount, setEditCount] = useState(0);
  const [password, setPassword] = useState('');
  const [shown, setShown] = useState<'all' | string[]>([]);
  const [refused, setRefused] = useState(new Map<string, string>());

  const { base, edits } = stored.value ?? { base: latest, edits: seeded };
  function check(state: FormState): Review {
    const review = reviewEdits(resource, state.edits, state.base?.data, savesDraft);
    // What the user cannot or need not enter is for the server to judge.
    const isTheirs = (field: Field): boolean =>
      fields.includes(field) && (isEdited(field, state.edits) || !isFilledIn(field));
    const problems = [...review.problems].filter(([name]) =>
      resource.fields.some((field) => field.name === holderOf(name) && isTheirs(field)),
    );
    return { ...review, problems: new Map(problems) };
  }
  const { preview, problems } = check({ base, edits });
  const records = savesDraft ? client.drafts(resource.name) : client.records(resource.name);
  /** A save may have been answered since the form was drawn. */
  const present = (): FormState =>
    stored.peek() ?? { base: newest.current, edits: newest.current ? {} : given };
  function changeEdits(change: (state: FormState) => Edits): void {
    const state = present();
    const next = change(state);
    // A field that is put back while a save is on its way differs from what that save stores.
    const isClean = sameJson(next, state.base ? {} : given) && !saving.isPending;
    stored.set(isClean ? null : { ...state, edits: next });
  }
  const clearRefusal = (name: string): void =>
    setRefused(new Map([...refused].filter(([other]) => holderOf(other) !== name)));

  function setLatest(record: TaggedRecord, typed: Edits = {}): void {
    newest.current = record;
    showLatest(record);
    setSettled(typed);
  }

  /** Moves the edits onto the newest version, so that the next save is a knowing one. */
  async function catchUp(outdated: Row): Promise<Field[]> {
    const theirs = await records.get(idOf(outdated), whole);
    const differing = differingFields(resource, outdated, theirs.data);
    setLatest(theirs);
    reloadRecords();
    setConflict(differing);
    stored.update((state) => state && { ...state, base: theirs });
    return differing;
  }

  /** Makes a saved version the base. What was typed while it was on its way is still an edit. */
  function adopt(saved: TaggedRecord, sent: FormState, unasked = false): void {
    setLatest(saved, unasked ? { ...settled, ...sent.edits } : {});
    setConflict(null);
    setPassword('');
    setShown([]);
    setRefused(new Map());
    stored.update((state) => {
      const later = editsSince(resource, sent.edits, state?.edits ?? sent.edits, sent.base?.data);
      return Object.keys(later).length > 0 ? { base: saved, edits: later } : null;
    });
  }

  async function send({ unasked, sequel }: SaveOptions): Promise<TaggedRecord | null> {
    const sent = present();
    const { changes, problems: found } = check(sent);
    if (!unasked) setShown('all');
    const children = childWrites(childRelations, sent.edits, rightsOn);
    if (found.size > 0 || !children) return null;
    const values = { ...changes, ...children, ...(password && { password }) };
    let record = sent.base;
    try {
      setFailureTitle('Not saved');
      if (!record) record = await records.create(values, { fields: whole.fields });
      else if (Object.keys(values).length > 0) {
        record = await records.update(idOf(record.data), values, {
          ifMatch: record.etag,
          ...whole,
        });
      }
      adopt(record, sent, unasked);
      if (!sequel) return record;
      setFailureTitle(sequel.failed);
      record = await sequel.call(record);
      if (whole.fields) record = await records.get(idOf(record.data), whole);
      adopt(record, { edits: {} });
      return record;
    } catch (error) {
      if (!record || !hasCode(error, 'STALE_RECORD')) throw error;
      const theirs = await catchUp(record.data);
      return !sequel && areOtherLanguages(theirs, sent.edits) ? send({ unasked }) : null;
    }
  }

  const saving = useMutation({
    mutationFn: send,
    // Saves of one form take turns.
    scope: { id: useId() },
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
    preview,
    savesDraft,
    refusals,
    failureTitle,
    editCount,
    endangered: stored.endangered,
    dirty: stored.value !== null || password !== '',
    restored: stored.restored,
    saving: saving.isPending && !saving.variables.unasked,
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
    draftOf: (field) => draftOf(field, isEdited(field, edits) ? edits : settled, base?.data),
    edit(field, draft) {
      changeEdits((state) => withEdit(state.edits, field, draft, state.base?.data));
      setSettled(withoutEdit(settled, field));
      setEditCount((count) => count + 1);
      clearRefusal(field.name);
    },
    revert: (field) => changeEdits((state) => withoutEdit(state.edits, field)),
    childRelations,
    childEdits: (relation) => childEditsIn(edits, relation),
    editChild(relation, child) {
      changeEdits((state) => withChildEdit(state.edits, relation, child));
      setEditCount((count) => count + 1);
    },
    showsAllProblems: shown === 'all',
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
    async save(options = {}) {
      const saved = await saving.mutateAsync(options).catch(() => null);
      if (!saved && !options.unasked) setRefusals((count) => count + 1);
      return saved?.data ?? null;
    },
    idNow: () => newest.current && String(idOf(newest.current.data)),
    async reload() {
      if (base) setLatest(await records.get(idOf(base.data), whole));
    },
  };
}
