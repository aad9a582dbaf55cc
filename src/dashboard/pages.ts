import {AI_PAGES} from './ai/index.ts'
import type {Page, PageEntry, Section} from './page.ts'

function page<Name extends string>(
  path: string,
  section: Section,
  name: Name,
  module: () => Promise<Record<NoInfer<Name>, Page>>,
): PageEntry {
  return {path, section, load: async () => (await module())[name]}
}

export const PAGES: readonly PageEntry[] = [
  page('/', 'Overview', 'overview', () => import('./compliance/overview.tsx')),
  page('/products', 'Products', 'products', () => import('./compliance/lists.tsx')),
  ...pagesOfSubject('/products/:product', 'Products'),
  page('/projects', 'Projects', 'projects', () => import('./compliance/lists.tsx')),
  ...pagesOfSubject('/projects/:project', 'Projects'),
  page('/frameworks', 'Frameworks', 'frameworks', () => import('./compliance/frameworks.tsx')),
  page('/frameworks/:name', 'Frameworks', 'framework', () => import('./compliance/frameworks.tsx')),
  page('/coverage/:name', 'Frameworks', 'coverage', () => import('./compliance/coverage.tsx')),

  page('/runs', 'Runs', 'runs', () => import('./runs/list.tsx')),
  page('/runs/:id', 'Runs', 'run', () => import('./runs/run.tsx')),
  page('/runs/:id/results/:number', 'Runs', 'result', () => import('./runs/results.tsx')),
  page('/runs/:id/materials/:name', 'Runs', 'material', () => import('./runs/downloads.ts')),
  page('/artifacts/:digest', 'Runs', 'artifact', () => import('./runs/downloads.ts')),

  page('/resources', 'Resources', 'resources', () => import('./resources/list.tsx')),
  page('/resources/:kind', 'Resources', 'resources', () => import('./resources/list.tsx')),
  page('/resources/:kind/:name', 'Resources', 'resource', () => import('./resources/resource.tsx')),
  page('/resources/:kind/:name/diff', 'Resources', 'diff', () => import('./resources/diff.tsx')),

  ...AI_PAGES,
]

function pagesOfSubject(path: string, section: Section): PageEntry[] {
  return [
    page(path, section, 'status', () => import('./compliance/status.tsx')),
    page(
      `${path}/requirements/:name`,
      section,
      'evidence',
      () => import('./compliance/evidence.tsx'),
    ),
    page(`${path}/report`, section, 'report', () => import('./compliance/report.ts')),
  ]
}
