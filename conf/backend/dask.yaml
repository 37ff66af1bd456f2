kind: dask
address: null # a local cluster
timeout: 15 # seconds to wait for the scheduler, and for a worker while there is none
