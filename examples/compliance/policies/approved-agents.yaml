apiVersion: chainloop.dev/v1
kind: Policy
metadata:
  name: approved-agents
  description: The repository is configured only for the approved AI agent.
spec:
  inputs:
    - name: agent
      default: claude
  policies:
    - kind: CHAINLOOP_AI_AGENT_CONFIG
      embedded: |
        package approved_agents

        violations contains message if {
          input.data.agent.name != input.args.agent
          message := sprintf("the agent %s is not approved", [input.data.agent.name])
        }
