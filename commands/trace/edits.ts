import {resolve} from 'node:path'
import {Args, Flags} from '@oclif/core'
import {EDIT_SOURCES} from '../../src/model/trace.ts'
import {listEdits} from '../../src/trace/proxy/list.ts'
import {Tracer} from '../../src/trace/tracer.ts'
import {pathIn} from '../../src/trace/workspace.ts'
import {editsView} from '../../src/ui/views/trace-edits.ts'
import {limitFlag} from '../shared/flags.ts'
import {TraceCommand} from './trace-command.ts'

export default class TraceEdits extends TraceCommand {
  static override summary = 'List the edits that agents proposed, and what became of each.'
  static override examples = [
    'chainloop trace edits --status rejected',
    'chainloop trace edits "retry logic" --file src/ -o json',
  ]
  static override args = {
    text: Args.string({
      description: 'Words to find in the prompt, the path, the tool or the reason.',
      ignoreStdin: true,
    }),
  }
  static override flags = {
    status: Flags.string({
      summary: 'Only edits in this state. Repeatable.',
      options: ['proposed', 'applied', 'rejected', 'errored'],
      multiple: true,
      multipleNonGreedy: true,
    }),
    file: Flags.string({summary: 'Only this file or directory.', helpValue: 'PATH'}),
    session: Flags.string({summary: 'Only sessions whose id starts so.', helpValue: 'ID'}),
    model: Flags.string({summary: 'Only models whose name holds this.', helpValue: 'NAME'}),
    source: Flags.string({summary: 'Only what this saw first.', options: EDIT_SOURCES}),
    limit: limitFlag(100),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(TraceEdits)
    const tracer = new Tracer(this.session)
    const {workspace} = tracer.git
    const file = resolve(this.cwd, flags.file ?? workspace.root)
    const path = file === workspace.root ? undefined : (pathIn(workspace, file) ?? file)
    const {status: statuses, session, model, source, limit} = flags
    const filter = {statuses, session, model, source, path, search: args.text}
    const found = await listEdits(tracer, filter, limit + 1)
    const edits = found.slice(0, limit)
    await this.present({edits}, () => editsView(edits))
    if (found.length > limit) this.console.info('There are more; raise --limit to see them.')
  }
}
