# guestos/kernel/vm/pagein.c
/^static int receive_pages/,/^}/ s|^        cluster_unlock(cluster);|        if (index == kluster->centre) {\
            cluster_unlock(cluster);\
        } else {\
            cluster->c_flags = 0; /* it was only read ahead */\
        }|
