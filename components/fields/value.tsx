import { createElement, type ReactNode } from 'react';
import { controlsOf } from '.';
import type { CellProps, EditorProps } from './base/controls';
import { NotSet } from './base/not-set';
import { UnreadableLinks, UnreadablePicker } from './base/unreadable';

export function ValueCell(props: CellProps): ReactNode {
  if (props.value === null) return <NotSet />;
  if (props.shape.options.unreadableTarget) return <UnreadableLinks value={props.value} />;
  return createElement(controlsOf(props.shape.options.type).Cell, props);
}

export function ValueEditor(props: EditorProps): ReactNode {
  if (props.shape.options.unreadableTarget) {
    return <UnreadablePicker id={props.links.id} value={props.draft === '' ? null : props.draft} />;
  }
  return createElement(controlsOf(props.shape.options.type).Editor, props);
}
