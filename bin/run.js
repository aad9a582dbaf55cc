#!/usr/bin/env node
const argv = process.argv.slice(2)
const [topic, command, agent, event = '-'] = argv
const isAgentHook = topic === 'trace' && command === 'hook' && agent !== 'git'

// An agent waits for its hooks at every edit, so they skip the command-line framework.
if (isAgentHook && argv.length === 4 && !agent.startsWith('-') && !event.startsWith('-')) {
  require('../dist/agent-hook.cjs').main(agent, event)
} else {
  const {join} = require('node:path')
  const {main} = require('./chunks.js').load('index.cjs')

  // Should the event loop run dry before the command has finished, that is no success.
  process.exitCode = 1
  main(argv, join(__dirname, '..')).then((code) => (process.exitCode = code))
}
