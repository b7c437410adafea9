# Turns on the planner's desk, with the password in secrets/desk.password. COMPOSE_FILE in .env adds this file.

services:
  agent:
    secrets: [desk_password]
    environment:
      PANELLINE_PLANNER_PASSWORD_FILE: /run/secrets/desk_password

secrets:
  desk_password: {file: ./secrets/desk.password}
