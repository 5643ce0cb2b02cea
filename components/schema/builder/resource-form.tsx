import { type ReactNode, type SyntheticEvent, useRef, useState } from 'react';
import { detailsOf } from '@/lib/client';
import { sameJson } from '@/lib/core/json/value';
import type { DefinitionInput } from '@/lib/core/schema/definition';
import type { StoredDraft } from '../../data/stored-draft';
import { useSchema } from '../../data/schema';
import { ScreenBody } from '../../ui/screen';
import { Button } from '../../ui/button';
import { ConfirmDiscard } from '../../ui/dialog';
import { showFirstProblem } from '../../ui/form-row';
import { EndangeredNotice, Notice, RestoredNotice } from '../../ui/notice';
import { counted } from '../../ui/wording';
import { AccessSection } from './access-section';
import { checkDraft, type Problems, problemsIn, problemUnder } from './check-draft';
import { DisplaySection } from './display-section';
import type { ResourceDraft } from './draft';
import { FieldsSection } from './fields-section';
import { NameSection, RecordsSection } from './general-section';
import { IndexesSection } from './indexes-section';
import { FormLayoutSection } from './layout-section';
import { ProblemsContext, TenantRolesContext } from './rows';
import { rolesOf } from './tenant-draft';
import { TenantSection } from './tenant-section';

interface ResourceFormProps {
  /** What the form shows until something is changed. */
  start: ResourceDraft;
  storedDraft: StoredDraft<ResourceDraft>;
  action: string;
  busy: boolean;
  /** The server's refusal of the last submission. */
  error: Error | null;
  onEdit(): void;
  onSubmit(definition: DefinitionInput): Promise<unknown>;
  /** Further sections, at the end. */
  children?: ReactNode;
}

export function ResourceForm(props: ResourceFormProps): ReactNode {
  const { start, storedDraft, error } = props;
  const schema = useSchema();
  const element = useRef<HTMLFormElement>(null);
  const [opened, setOpened] = useState<string[]>([]);
  const [checking, setChecking] = useState(false);
  const [discarding, setDiscarding] = useState(false);

  const draft = storedDraft.value ?? start;
  const context = { draft, schema };
  const found = checking ? checkDraft(context).problems : new Map<string, string>();
  const problems = found.size > 0 ? found : problemsIn(detailsOf(error));

  const onChange = (change: Partial<ResourceDraft>): void => {
    const next = { ...draft, ...change };
    storedDraft.set(sameJson(next, start) ? null : next);
    // A field that was only just added has not had its chance to be filled in.
    if (next.fields.length > draft.fields.length) setChecking(false);
    props.onEdit();
  };
  const reveal = (shown: Problems): void => {
    const faulty = draft.fields.filter((_, at) => problemUnder(shown, `fields.${at}`));
    setOpened([...opened, ...faulty.map(({ uid }) => uid)]);
    showFirstProblem(element.current);
  };
  const submit = (event: SyntheticEvent): void => {
    event.preventDefault();
    if (props.busy) return;
    setChecking(true);
    const checked = checkDraft(context);
    if (!checked.definition) return reveal(checked.problems);
    props.onSubmit(checked.definition).catch((refusal) => reveal(problemsIn(detailsOf(refusal))));
  };
  const discard = (): void => {
    storedDraft.set(null);
    setChecking(false);
    setDiscarding(false);
    props.onEdit();
  };

  const part = { part: draft, onChange };
  return (
    <form
      ref={element}
      noValidate
      className="flex min-h-0 flex-1 flex-col"
      onSubmit={submit}
      // Enter in a field's name must not create a table that is half defined.
      onKeyDown={(event) => {
        if (event.key !== 'Enter' || !(event.target instanceof HTMLInputElement)) return;
        if (event.target.form !== element.current) return;
        if (event.ctrlKey || event.metaKey) submit(event);
        else event.preventDefault();
      }}
    >
      <ProblemsContext value={problems}>
        <TenantRolesContext value={rolesOf(context)}>
          <ScreenBody>
            {draft.version !== start.version ? (
              <Notice tone="warning" title="Someone else has changed this resource">
                Your changes were made to an older version and cannot be saved over theirs. Discard
                them to see the present one.
              </Notice>
            ) : (
              storedDraft.restored && <RestoredNotice onDiscard={discard} />
            )}
            {storedDraft.endangered && <EndangeredNotice />}
            <NameSection {...part} />
            <FieldsSection
              context={context}
              opened={opened}
              onOpen={setOpened}
              onChange={(fields) => onChange({ fields })}
            />
            <RecordsSection {...part} />
            <DisplaySection context={context} onChange={onChange} />
            <FormLayoutSection {...part} />
            <IndexesSection {...part} />
            <TenantSection context={context} onChange={(tenant) => onChange({ tenant })} />
            <AccessSection {...part} />
            {props.children}
          </ScreenBody>
        </TenantRolesContext>
      </ProblemsContext>

      <div className="border-t">
        <div className="mx-auto flex max-w-4xl flex-wrap items-center justify-end gap-2 px-4 py-3 md:px-8">
          {error && (
            <div className="max-h-40 w-full overflow-y-auto">
              <Notice tone="danger">{error.message}</Notice>
            </div>
          )}
          <p role="status" className="mr-auto text-danger-ink">
            {found.size > 0 && `${counted(found.size, 'problem')} to fix`}
          </p>
          <Button disabled={!storedDraft.value} onClick={() => setDiscarding(true)}>
            Discard
          </Button>
          <Button
            type="submit"
            tone="primary"
            busy={props.busy}
            disabled={!storedDraft.value && start.version !== undefined}
          >
            {props.action}
          </Button>
        </div>
      </div>
      {discarding && <ConfirmDiscard onConfirm={discard} onClose={() => setDiscarding(false)} />}
    </form>
  );
}
