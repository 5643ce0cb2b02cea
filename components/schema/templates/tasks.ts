import { ListChecks } from 'lucide-react';
import type { ViewFilter } from '@/lib/core/views/shapes';
import {
  choice,
  dateIn,
  field,
  link,
  sampled,
  type Template,
  type TemplateResource,
} from './template';

const projects = [
  { name: 'Website', colour: '#2f5bdd', goal: 'A new site, live before the spring fair.' },
  { name: 'Office move', colour: '#14703a', goal: 'Everyone at a desk on the first Monday.' },
  { name: 'Spring fair', colour: '#c2571a', goal: 'A stand that people stop at.' },
];

const labels = ['Design', 'Writing', 'Money', 'Waiting'];

type Task = [
  title: string,
  project: number,
  status: string,
  priority: string,
  dueIn: number,
  hours: number,
  labels: number[],
];

const tasks: Task[] = [
  ['Agree on the site map', 1, 'done', 'high', -12, 3, [1]],
  ['Draw the home page', 1, 'doing', 'high', 2, 12, [1]],
  ['Rewrite the pricing page', 1, 'todo', 'normal', 6, 4, [2, 3]],
  ['Redirect the old addresses', 1, 'todo', 'low', 14, 2, []],
  ['Sign the lease', 2, 'done', 'high', -20, 1, [3]],
  ['Get three quotes from movers', 2, 'doing', 'normal', 1, 2.5, [3, 4]],
  ['Order the internet line', 2, 'doing', 'high', 3, 1, [4]],
  ['Plan who sits where', 2, 'todo', 'low', 18, 3, [1]],
  ['Book the stand', 3, 'done', 'normal', -5, 0.5, [3]],
  ['Write the leaflet', 3, 'todo', 'normal', 21, 6, [2]],
  ['Print the banners', 3, 'todo', 'normal', 30, 2, [1, 4]],
];

function resources(): TemplateResource[] {
  const name = field('name', 'Name', 'string', { required: true, unique: true });
  const projectFields = [
    name,
    field('colour', 'Colour', 'string', { contentType: 'color', searchable: undefined }),
    field('goal', 'Goal', 'text'),
  ];
  const taskFields = [
    field('title', 'Title', 'string', { required: true }),
    { ...link('project_id', 'Project', 'projects', { onDelete: 'cascade' }), required: true },
    choice('status', 'Status', ['todo', 'doing', 'done']),
    { ...choice('priority', 'Priority', ['low', 'normal', 'high']), defaultValue: 'normal' },
    field('due_on', 'Due', 'date'),
    field('hours', 'Hours', 'number', { validations: [{ rule: 'minValue', value: 0 }] }),
    link('label_ids', 'Labels', 'labels', { type: 'many-to-many' }),
    link('assignee_id', 'Assignee', 'users'),
    field('notes', 'Notes', 'text', { contentType: 'markdown' }),
  ];
  return [
    sampled({ name: 'projects', displayName: 'Projects', fields: projectFields }, projects),
    sampled(
      { name: 'labels', displayName: 'Labels', fields: [name] },
      labels.map((label) => ({ name: label })),
    ),
    sampled(
      { name: 'tasks', displayName: 'Tasks', softDelete: true, fields: taskFields },
      tasks.map(([title, project, status, priority, dueIn, hours, labelIds]) => ({
        title,
        project_id: project,
        status,
        priority,
        due_on: dateIn(dueIn),
        hours,
        label_ids: labelIds,
      })),
    ),
  ];
}

const ofTasks = { resource: 'tasks', dateField: 'due_on' };
const unfinished: ViewFilter = {
  match: 'all',
  conditions: [{ path: 'status', operator: 'neq', value: 'done' }],
};
const ofOpenTasks = { ...ofTasks, filter: unfinished };
const hours = { function: 'sum', path: 'hours' } as const;

export const taskList: Template = {
  title: 'Tasks',
  text: 'Projects and their tasks, with labels and due dates.',
  icon: ListChecks,
  opens: 'tasks',
  resources,
  views: [
    { name: 'Task board', resource: 'tasks', kind: 'board', groupBy: 'status', sum: 'hours' },
    { name: 'Task calendar', resource: 'tasks', kind: 'calendar', dateField: 'due_on' },
  ],
  dashboard: {
    name: 'Task overview',
    widgets: [
      { title: 'Open tasks', type: 'figure', ...ofOpenTasks, width: 2 },
      { title: 'Hours to go', type: 'figure', ...ofOpenTasks, measure: hours, width: 2 },
      { title: 'Tasks by status', type: 'pie', ...ofTasks, groupBy: 'status' },
      { title: 'Hours by project', type: 'bar', ...ofTasks, measure: hours, groupBy: 'project_id' },
      { title: 'Due each week', type: 'line', ...ofTasks, groupBy: 'due_on.week' },
      {
        title: 'Due next',
        type: 'list',
        ...ofOpenTasks,
        sort: ['due_on'],
        fields: ['due_on', 'priority'],
      },
    ],
  },
};
