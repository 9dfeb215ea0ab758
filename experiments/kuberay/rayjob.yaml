# The paper's grid as a KubeRay job (KubeRay 1.6 or newer). Before `kubectl apply`:
# - build the image with the Dockerfile beside this file, and push it where `image` names it;
# - make a ReadWriteMany claim `ae4bv-runs` that user 1000 may write to, and a secret `solver-licences`.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: ae4bv-paper
spec:
  entrypoint: ae4bv run paper --workdir /runs/paper --set cluster.max_workers=128
  # A new attempt resumes from the work directory.
  backoffLimit: 3
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"
    authOptions:
      mode: token
    enableInTreeAutoscaling: true
    headGroupSpec:
      # The driver runs here, so no timed solve should.
      rayStartParams: {num-cpus: "0"}
      template:
        spec:
          containers:
            - name: ray-head
              image: &image ae4bv-bench:0.2.0
              env: &environment
                - {name: GRB_LICENSE_FILE, value: /licences/gurobi.lic}
                - {name: COPT_LICENSE_DIR, value: /licences}
              resources:
                limits: {cpu: "2", memory: 8Gi}
              volumeMounts: &mounts
                - {name: runs, mountPath: /runs}
                - {name: licences, mountPath: /licences, readOnly: true}
          # Workers mount the claim only for Ray Train's checkpoints.
          volumes: &volumes
            - {name: runs, persistentVolumeClaim: {claimName: ae4bv-runs}}
            - {name: licences, secret: {secretName: solver-licences}}
    workerGroupSpecs:
      - groupName: solvers
        replicas: 1
        minReplicas: 1
        maxReplicas: 16
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: ray-worker
                image: *image
                env: *environment
                resources:
                  limits: {cpu: "8", memory: 16Gi}
                volumeMounts: *mounts
            volumes: *volumes
