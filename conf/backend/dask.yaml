kind: dask
address: null # the scheduler's address; by default a local cluster is started
timeout: 15 # seconds to wait for the scheduler, and for a worker while there is none
