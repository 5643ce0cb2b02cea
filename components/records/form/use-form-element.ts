import { type RefObject, useEffect, useRef } from 'react';
import { focusFirstInput, showFirstProblem } from '../../ui/form-row';

interface FormElement {
  element: RefObject<HTMLFormElement | null>;
  showProblem(): void;
}

/** The form's element, whose first input gets the focus. `reveal` is called if a pane hides a problem. */
export function useFormElement(reveal: () => void): FormElement {
  const element = useRef<HTMLFormElement>(null);
  useEffect(() => focusFirstInput(element.current), []);
  return {
    element,
    showProblem() {
      if (!element.current?.offsetParent) reveal();
      showFirstProblem(element.current);
    },
  };
}
