"""A lane for short tasks. Those that wait already stay in the long one."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("tasks", sa.Column("lane", sa.String(16), nullable=False, server_default="long"))
    op.drop_index("ix_tasks_state_turn_sent", "tasks")
    op.create_index("ix_tasks_state_lane_turn_sent", "tasks", ["state", "lane", "turn", "sent"])
    op.create_index("ix_tasks_lane_lease_expires", "tasks", ["lane", "lease_expires"])
