/* Processes that have left their program's group, as daemons do. */
#pragma once

/* From now on, a descendant whose parent ends becomes a child of this process. */
void descendants_adopt(void);

/* Kills and reaps them all. */
void descendants_end(void);
