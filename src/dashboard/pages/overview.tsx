import {Card, Empty, Table, Time} from '../components/index.ts'
import type {Content, Visit} from '../page.ts'

export async function overview({plane}: Visit): Promise<Content> {
  const runs = await plane.listRuns({limit: 8})
  return {
    title: 'Overview',
    body: (
      <Card title="Latest runs">
        <Table
          rows={runs.items}
          columns={[
            {header: 'Workflow', cell: ({workflow}) => `${workflow.project} / ${workflow.name}`},
            {header: 'Started', cell: (run) => <Time at={run.createdAt} />},
          ]}
          empty={<Empty title="No runs yet" command="chainloop attestation init" />}
        />
      </Card>
    ),
  }
}
