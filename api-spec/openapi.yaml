openapi: 3.1.0
info:
  title: Fano
  version: 0.2.0
  summary: Resonances and spectra of periodic gratings.
  description: |
    Post a spec to `/v1/jobs`, wait for the job, and fetch its result.

    The time factor is exp(-iωt) and k = ω/c, so a decaying mode has Im k < 0. Lengths are in the
    spec's `length_unit`, and k and κ in results are in its inverse. Times are RFC 3339 in UTC.

    Later versions may add routes, members, codes and reasons, but keep those listed here. Every
    GET also answers HEAD, and every path answers OPTIONS. Another method gets 405, and a request
    with more than 32 KiB of headers gets 431.
  license: {name: GPL-2.0-or-later, identifier: GPL-2.0-or-later}
servers:
  - url: /
security:
  - token: []
tags:
  - name: jobs
  - name: results
  - name: materials
  - name: server

paths:
  /v1/jobs:
    post:
      operationId: submitJob
      tags: [jobs]
      summary: Validate a spec, store it durably and queue it.
      parameters:
        - &key
          name: Idempotency-Key
          in: header
          description: |
            Makes a retry safe. If one of your jobs already has this key and the same resolved
            spec, that job is returned and no new one is made. A key lasts as long as its job.
          schema: {type: string, minLength: 1, maxLength: 255, pattern: "^[ -~]+$"}
      requestBody: {$ref: "#/components/requestBodies/Spec"}
      responses:
        "201": &made
          description: The job. It is on disk, and will end exactly once.
          headers:
            Location: {required: true, schema: {type: string}}
            Idempotent-Replayed:
              description: Present if the job was made by an earlier request with the same key.
              schema: {const: "true"}
          content:
            application/json: {schema: {$ref: "#/components/schemas/Job"}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        "429": {$ref: "#/components/responses/TooMany"}
        5XX: {$ref: "#/components/responses/Trouble"}
    get:
      operationId: listJobs
      tags: [jobs]
      summary: Your jobs, newest first. An admin sees everyone's.
      parameters:
        - {name: state, in: query, schema: {$ref: "#/components/schemas/State"}}
        - {name: owner, in: query, description: Only this user's jobs., schema: {type: string}}
        - name: q
          in: query
          description: Only jobs whose name holds this text, in any letter case. It has no wildcards.
          schema: {type: string, maxLength: 256}
        - name: shared
          in: query
          description: List the jobs that are shared, whoever owns them, in place of your own.
          schema: {type: boolean, default: false}
        - name: limit
          in: query
          description: Jobs in a page. More than 1000 counts as 1000.
          schema: {type: integer, minimum: 1, default: 50}
        - name: cursor
          in: query
          description: The `next` of the page before. It stays good when jobs come and go.
          schema: {type: string}
      responses:
        "200":
          description: One page.
          headers: &tagged
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json: {schema: {$ref: "#/components/schemas/JobPage"}}
        <<: &reading
          "304": {$ref: "#/components/responses/NotModified"}
          <<: &refusals
            "400": {$ref: "#/components/responses/BadRequest"}
            "401": {$ref: "#/components/responses/Unauthorized"}
            "403": {$ref: "#/components/responses/Forbidden"}
            "429": {$ref: "#/components/responses/TooMany"}
            5XX: {$ref: "#/components/responses/Trouble"}

  /v1/jobs/{id}:
    parameters: &job
      - $ref: "#/components/parameters/id"
    get:
      operationId: getJob
      tags: [jobs]
      summary: The job, with its progress.
      parameters:
        - name: wait
          in: query
          description: Answer as soon as the job has ended, or after this many seconds, at most 60.
          schema: {type: number, minimum: 0, default: 0}
      responses:
        "200":
          description: The job.
          headers: *tagged
          content:
            application/json: {schema: {$ref: "#/components/schemas/Job"}}
        <<: &finding
          "404": {$ref: "#/components/responses/NotFound"}
          <<: *reading
    patch:
      operationId: changeJob
      tags: [jobs]
      summary: Rename the job, set its priority, or share it. Its spec and result stay as they are.
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/JobChange"}}
      responses:
        "200":
          description: The job, with all of the change.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Job"}}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        <<: *refusals
    delete:
      operationId: deleteJob
      tags: [jobs]
      summary: Stop the job if need be, and remove it with its files.
      responses:
        "204": {description: It is gone.}
        "404": {$ref: "#/components/responses/NotFound"}
        <<: *refusals

  /v1/jobs/{id}/cancel:
    parameters: *job
    post:
      operationId: cancelJob
      tags: [jobs]
      summary: Stop the job, and keep its record and its finished points.
      responses:
        "200":
          description: The job. One that had already ended is unchanged.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Job"}}
        "404": {$ref: "#/components/responses/NotFound"}
        <<: *refusals

  /v1/jobs/{id}/retry:
    parameters: *job
    post:
      operationId: retryJob
      tags: [jobs]
      summary: Make a new job that starts from the finished points of a failed or cancelled one.
      description: It has the same owner, spec, name and priority. It is not shared.
      parameters: [*key]
      responses:
        "201": *made
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/NotYet"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        <<: *refusals

  /v1/jobs/{id}/events:
    parameters: *job
    get:
      operationId: streamJobEvents
      tags: [jobs]
      summary: Follow the job by server-sent events.
      description: |
        `point` events (data: PointEvent) announce each finished point once. `job` events (data:
        Job) give the job as it is now and after each change. The stream ends after the `job` event
        of a job that has ended. A comment line is sent as a heartbeat when nothing happens.
      parameters:
        - name: Last-Event-ID
          in: header
          description: Go on after this event, with no point missed or repeated.
          schema: {type: string}
      responses:
        "200":
          description: The stream.
          content:
            text/event-stream: {schema: {type: string}}
        "204": {description: Last-Event-ID is the job's last event.}
        "404": {$ref: "#/components/responses/NotFound"}
        <<: *refusals

  /v1/jobs/{id}/spec:
    parameters: *job
    get:
      operationId: getSpec
      tags: [jobs]
      summary: The spec, byte for byte as it was sent.
      responses:
        "200":
          description: The spec, with its encoding and any untidiness that was accepted.
          headers: *tagged
          content:
            application/json: {schema: {type: object}}
        <<: *finding

  /v1/jobs/{id}/log:
    parameters: *job
    get:
      operationId: getLog
      tags: [jobs]
      summary: The worker's log so far, over all attempts.
      responses:
        "200":
          description: Empty until the job starts.
          headers: *tagged
          content:
            text/plain: {schema: {type: string}}
        <<: *finding

  /v1/jobs/{id}/result:
    parameters: *job
    get:
      operationId: getResult
      tags: [results]
      summary: The result of a job that has succeeded.
      parameters: &partial
        - name: partial
          in: query
          description: |
            Until the job has succeeded, give the points that are finished so far, with no band
            numbers, in place of 409.
          schema: {type: boolean, default: false}
      responses:
        "200":
          description: The result.
          headers: *tagged
          content:
            application/json: {schema: {$ref: "#/components/schemas/Result"}}
        "422": {$ref: "#/components/responses/Unprocessable"}
        <<: &awaiting
          "409": {$ref: "#/components/responses/NotYet"}
          <<: *finding

  /v1/jobs/{id}/result.csv:
    parameters: *job
    get:
      operationId: getResultCsv
      tags: [results]
      summary: The result with one row for each resonance, or for each wavelength.
      parameters: *partial
      responses:
        "200":
          description: A table with a header row. No cell is a formula.
          headers: *tagged
          content:
            text/csv: {schema: {type: string}}
        "422": {$ref: "#/components/responses/Unprocessable"}
        <<: *awaiting

  /v1/jobs/{id}/plot.svg:
    parameters: *job
    get:
      operationId: getPlot
      tags: [results]
      summary: The band diagram, the complex plane for one κ, or the spectrum.
      responses:
        "200":
          description: The picture.
          headers: *tagged
          content:
            image/svg+xml: {schema: {type: string}}
        <<: *awaiting

  /v1/jobs/{id}/points:
    parameters: *job
    get:
      operationId: listPoints
      tags: [results]
      summary: Which points are finished, in any state of the job.
      responses:
        "200":
          description: Their indices.
          headers: *tagged
          content:
            application/json: {schema: {$ref: "#/components/schemas/PointList"}}
        <<: *finding

  /v1/jobs/{id}/points/{p}:
    parameters:
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/p"
    get:
      operationId: getPoint
      tags: [results]
      summary: One entry of the result's `points` or `spectrum`, as soon as it is finished.
      responses:
        "200":
          description: |
            The entry. Its `band` numbers are null until the job has succeeded. With chosen
            wavelengths, a point is until then a whole spectrum, since no entry has a number yet.
          headers: *tagged
          content:
            application/json:
              schema:
                oneOf:
                  - $ref: "#/components/schemas/Point"
                  - $ref: "#/components/schemas/WavePoint"
                  - $ref: "#/components/schemas/Response"
                  - {$ref: "#/components/schemas/Lines", required: [spectrum]}
        <<: *awaiting

  /v1/jobs/{id}/points/{p}/modes/{m}.vtu:
    parameters: &mode
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/p"
      - $ref: "#/components/parameters/m"
    get:
      operationId: getModeVtu
      parameters: &framing
        - $ref: "#/components/parameters/periods"
        - $ref: "#/components/parameters/heights"
      tags: [results]
      summary: The eigenfunction, for ParaView.
      responses:
        "200":
          description: |
            A VTK unstructured grid with the point arrays `u_re`, `u_im` and `u_abs`, the Bloch
            factor included; `E_re`, `E_im`, `E_abs` and the same of H; and the cell array
            `material`. The largest |u| is 1.
          headers: *tagged
          content:
            application/xml: {schema: {type: string}}
        <<: &rendering
          "422": {$ref: "#/components/responses/Unprocessable"}
          <<: *awaiting

  /v1/jobs/{id}/points/{p}/modes/{m}.png:
    parameters: *mode
    get:
      operationId: getModePng
      parameters: *framing
      tags: [results]
      summary: A picture of the field over the outline of the structure.
      responses:
        "200":
          description: The picture.
          headers: *tagged
          content:
            image/png: {}
        <<: *rendering

  /v1/jobs/{id}/points/{p}/modes/{m}.json:
    parameters: *mode
    get:
      operationId: getModeSamples
      parameters: *framing
      tags: [results]
      summary: The field sampled on a grid.
      responses:
        "200":
          description: The samples.
          headers: *tagged
          content:
            application/json: {schema: {$ref: "#/components/schemas/Field"}}
        <<: *rendering

  /v1/jobs/{id}/points/{p}/field.vtu:
    parameters: &wave
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/p"
    get:
      operationId: getFieldVtu
      parameters: *framing
      tags: [results]
      summary: The total field of a spectrum's entry, for ParaView.
      description: The entry is solved again, within the server's limits on a helper.
      responses:
        "200":
          description: The arrays of a mode's file, for an incident wave of amplitude 1.
          headers: *tagged
          content:
            application/xml: {schema: {type: string}}
        <<: *rendering

  /v1/jobs/{id}/points/{p}/field.png:
    parameters: *wave
    get:
      operationId: getFieldPng
      parameters: *framing
      tags: [results]
      summary: A picture of that field.
      responses:
        "200":
          description: The picture.
          headers: *tagged
          content:
            image/png: {}
        <<: *rendering

  /v1/jobs/{id}/points/{p}/field.json:
    parameters: *wave
    get:
      operationId: getFieldSamples
      parameters: *framing
      tags: [results]
      summary: That field sampled on a grid.
      responses:
        "200":
          description: The samples.
          headers: *tagged
          content:
            application/json: {schema: {$ref: "#/components/schemas/Field"}}
        <<: *rendering

  /v1/validate:
    post:
      operationId: validateSpec
      tags: [jobs]
      summary: Check a spec and estimate its cost. Stores nothing.
      parameters:
        - name: soft
          in: query
          description: Answer a bad spec with 200 and its problem, for pages that check as one types.
          schema: {type: boolean, default: false}
      requestBody: {$ref: "#/components/requestBodies/Spec"}
      responses:
        "200":
          description: The spec is good; or, with `soft`, why it is not.
          content:
            application/json:
              schema:
                oneOf:
                  - $ref: "#/components/schemas/Validation"
                  - &soft_problem
                    type: object
                    required: [problem]
                    properties:
                      problem: {$ref: "#/components/schemas/Problem"}
        <<: &posting
          "413": {$ref: "#/components/responses/TooLarge"}
          "422": {$ref: "#/components/responses/Unprocessable"}
          <<: *refusals

  /v1/preview:
    post:
      operationId: previewSpec
      tags: [jobs]
      summary: Solve a cheap spec at once. Makes no job, and stores nothing.
      description: |
        A spec that is expected to outlast the server's `preview_time` gets `job_too_large`. A user
        has one preview at a time, which is stopped if its caller hangs up. While the queue is
        paused the answer is `busy`.
      parameters:
        - name: soft
          in: query
          description: Answer a bad or costly spec with 200 and its problem.
          schema: {type: boolean, default: false}
      requestBody: {$ref: "#/components/requestBodies/Spec"}
      responses:
        "200":
          description: The result, with no links to fields; or, with `soft`, why there is none.
          content:
            application/json:
              schema:
                oneOf:
                  - $ref: "#/components/schemas/Result"
                  - *soft_problem
        <<: *posting

  /v1/materials:
    get:
      operationId: listMaterials
      tags: [materials]
      summary: The built-in materials, with their sources and ranges.
      responses:
        "200":
          description: The list.
          headers: *tagged
          content:
            application/json:
              schema:
                type: object
                required: [materials]
                properties:
                  materials: {type: array, items: {$ref: "#/components/schemas/Preset"}}
        <<: *reading

  /v1/materials/evaluate:
    post:
      operationId: evaluateMaterial
      tags: [materials]
      summary: The permittivity that a job would use, at given wavelengths. A table is fitted.
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/MaterialQuery"}}
      responses:
        "200":
          description: The values.
          content:
            application/json: {schema: {$ref: "#/components/schemas/MaterialValues"}}
        <<: *posting

  /v1/materials/{name}:
    parameters:
      - {name: name, in: path, required: true, description: In any case., schema: {type: string}}
    get:
      operationId: getMaterial
      tags: [materials]
      summary: One built-in material.
      responses:
        "200":
          description: The material.
          headers: *tagged
          content:
            application/json: {schema: {$ref: "#/components/schemas/Preset"}}
        <<: *finding

  /v1/queue/pause:
    post:
      operationId: pauseQueue
      tags: [server]
      summary: Start no more jobs, even after a restart. Running ones go on. For an admin.
      responses: &switched
        "200":
          description: The server's health after the change.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Health"}}
        <<: *refusals

  /v1/queue/resume:
    post:
      operationId: resumeQueue
      tags: [server]
      summary: Start jobs again after a pause. For an admin.
      responses: *switched

  /metrics:
    get:
      operationId: getMetrics
      tags: [server]
      summary: Counts of jobs and requests. They name no user and no job.
      responses:
        "200":
          description: The text format of Prometheus.
          content:
            text/plain: {schema: {type: string}}
        <<: *reading

  /v1/info:
    get:
      operationId: getInfo
      tags: [server]
      security: []
      summary: The version and the limits.
      responses:
        "200":
          description: About this server.
          headers: *tagged
          content:
            application/json: {schema: {$ref: "#/components/schemas/Info"}}
        <<: &public
          "304": {$ref: "#/components/responses/NotModified"}
          "400": {$ref: "#/components/responses/BadRequest"}
          "403": {$ref: "#/components/responses/Forbidden"}
          "429": {$ref: "#/components/responses/TooMany"}
          5XX: {$ref: "#/components/responses/Trouble"}

  /v1/openapi.json:
    get:
      operationId: getOpenApi
      tags: [server]
      security: []
      summary: This document.
      responses:
        "200":
          description: OpenAPI 3.1.
          headers: *tagged
          content:
            application/json: {schema: {type: object}}
        <<: *public

  /healthz:
    get:
      operationId: getHealth
      tags: [server]
      security: []
      summary: Whether the server lives.
      responses:
        "200":
          description: It does. While `stopping` it takes no new job.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Health"}}
        <<: *public

  /readyz:
    get:
      operationId: getReadiness
      tags: [server]
      security: []
      summary: Whether the server can run jobs.
      description: 503 during an outage, while it is stopping, and while it cannot read its tokens.
      responses:
        "200":
          description: It can, though an admin may have paused its queue.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Health"}}
        <<: *public

  /:
    get:
      operationId: getPage
      tags: [server]
      security: []
      summary: The web page.
      responses:
        "200":
          description: The page.
          headers: *tagged
          content:
            text/html: {schema: {type: string}}
        <<: *public

  /web/{name}:
    parameters:
      - {name: name, in: path, required: true, schema: {type: string}}
    get:
      operationId: getPageFile
      tags: [server]
      security: []
      summary: A file of the web page. Their names may change between versions.
      responses:
        "200":
          description: The file.
          headers: *tagged
          content:
            "*/*": {}
        "404": {$ref: "#/components/responses/NotFound"}
        <<: *public

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: |
        From `fanod token add`. A server on which none has been made asks for none, and serves
        only loopback.

  parameters:
    periods:
      name: periods
      in: query
      description: How many periods to show. By default one, or in a picture as many as suit it.
      schema: {type: integer, minimum: 1, maximum: 20}
    heights:
      name: "y"
      in: query
      description: |
        The range of y to show: `cell`, `tails`, or `LOW,HIGH` in the length unit. The default is
        `tails`, but for a mode's VTU and JSON files, where it is `cell`.
      schema: {type: string}
    id: {name: id, in: path, required: true, schema: {$ref: "#/components/schemas/JobId"}}
    p:
      name: p
      in: path
      required: true
      description: An index into the result's `points` or `spectrum`, from 0.
      schema: {type: integer, minimum: 0}
    m:
      name: m
      in: path
      required: true
      description: An index into the point's `resonances`, from 0.
      schema: {type: integer, minimum: 0}

  headers:
    ETag:
      description: Send it back as If-None-Match to get 304 while nothing has changed.
      required: true
      schema: {type: string}

  requestBodies:
    Spec:
      required: true
      description: JSON in UTF-8 or UTF-16. The content type is not looked at.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Spec"}
          example:
            name: gold slits on glass
            length_unit: nm
            materials:
              glass: {model: constant, "n": 1.5}
            geometry:
              period: 600
              below: glass
              layers:
                - {material: Au, thickness: 100, slits: [{width: 100}]}
            kappa: {unit: pi/d, from: 0, to: 1, points: 41}
            region: {wavelength: [700, 1100], min_q: 5}

  responses:
    NotModified:
      description: If-None-Match names the present version.
      headers: *tagged
    BadRequest:
      description: Broken JSON, with its line and column; a bad parameter or header.
      content: &problem
        application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}
    Unauthorized:
      description: The token is missing, unknown or revoked.
      headers:
        WWW-Authenticate: {required: true, schema: {type: string}}
      content: *problem
    Forbidden:
      description: The request's Origin or Host is not allowed, or the route is for the owner or an admin.
      content: *problem
    NotFound:
      description: There is no such thing, or it is another user's and is not shared.
      content: *problem
    NotYet:
      description: The job is not in the state that this needs, or the point is not finished.
      content: *problem
    TooLarge:
      description: The body is past the limit.
      content: *problem
    Unprocessable:
      description: A bad spec or change, with every fault in `errors`; or work past a limit.
      content: *problem
    TooMany:
      description: You are past your limit of requests, queued jobs or waiting connections.
      headers:
        Retry-After: {required: true, schema: {type: string}}
      content: *problem
    Trouble:
      description: 503 if it is worth trying again, 507 for a full disk or quota, otherwise 500.
      content: *problem

  schemas:
    # ---- Jobs and problems ----

    JobId: {type: string, pattern: "^[0-9a-f]{32}$"}
    State: {enum: [queued, running, succeeded, failed, cancelled]}
    Time: {type: string, format: date-time}
    Count: {type: integer, minimum: 0}
    Positive: {type: number, exclusiveMinimum: 0}
    NumberOrNull: {type: [number, "null"]}

    Job:
      type: object
      required: [id, name, owner, task, summary, state, progress, position, priority, shared, bytes,
                 retry_of, created, started, finished, attempts, error, links]
      properties:
        id: {$ref: "#/components/schemas/JobId"}
        name: {type: string, description: "The spec's, or empty, until it is changed."}
        owner: {type: string, description: "The token's user; `local` if there were no tokens."}
        task: {type: string, description: The spec's., examples: [resonances, spectrum]}
        summary:
          type: string
          description: For people. What the spec asks for and, at the end, how many modes were found.
        state: {$ref: "#/components/schemas/State"}
        position:
          type: [integer, "null"]
          minimum: 1
          description: |
            While it is queued, its place among all users' jobs if they take turns as things stand.
            1 is next.
        priority: {$ref: "#/components/schemas/Priority"}
        shared: {type: boolean, description: Every user of the server may read it.}
        bytes: {$ref: "#/components/schemas/Count", description: The size of its spec and files.}
        retry_of:
          description: The job that it is a retry of.
          oneOf: [{type: "null"}, {$ref: "#/components/schemas/JobId"}]
        progress:
          type: object
          required: [fraction, phase, finished, total]
          properties:
            fraction: {type: number, minimum: 0, maximum: 1}
            phase: {type: string, description: For people.}
            finished: {$ref: "#/components/schemas/Count", description: Points finished.}
            total: {$ref: "#/components/schemas/Count", description: Points in all.}
        created: {$ref: "#/components/schemas/Time"}
        started: {type: [string, "null"], format: date-time, description: Of the first attempt.}
        finished: {type: [string, "null"], format: date-time}
        attempts: {$ref: "#/components/schemas/Count", description: Times that it was started.}
        error:
          description: Why it failed; null in every other state.
          oneOf: [{type: "null"}, {$ref: "#/components/schemas/Problem"}]
        links:
          type: object
          required: [self, spec, log, events, points, result, csv, plot, cancel, retry]
          additionalProperties: {type: string}

    Priority:
      description: Among its owner's queued jobs, the highest starts first. Others are not affected.
      type: integer
      minimum: -1000
      maximum: 1000
      default: 0

    JobChange:
      description: A member that is left out stays as it is. At most 8 KiB.
      type: object
      additionalProperties: false
      properties:
        name: {type: string, description: At most 256 bytes.}
        priority: {$ref: "#/components/schemas/Priority"}
        shared: {type: boolean}

    Health:
      type: object
      required: [status, paused, outages]
      properties:
        status: {enum: [ok, stopping]}
        paused: {type: boolean, description: An admin has paused the queue.}
        outages:
          description: The faults of the machine for which jobs are waiting. None fails a job.
          type: array
          items:
            type: object
            required: [cause, detail, since]
            properties:
              cause: {enum: [worker, disk, storage, database, slurm]}
              detail: {type: string, description: For people.}
              since: {$ref: "#/components/schemas/Time"}

    JobPage:
      type: object
      required: [jobs, next]
      properties:
        jobs: {type: array, items: {$ref: "#/components/schemas/Job"}}
        next: {type: [string, "null"], description: The cursor of the next page.}

    PointList:
      type: object
      required: [total, finished]
      properties:
        total: {$ref: "#/components/schemas/Count"}
        finished: {type: array, items: {$ref: "#/components/schemas/Count"}}

    PointEvent:
      type: object
      required: [index]
      properties:
        index: {$ref: "#/components/schemas/Count"}

    Problem:
      description: RFC 9457. Programs should go by `code`; `title` and `detail` are for people.
      type: object
      required: [type, title, status, code, detail]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer, minimum: 400, maximum: 599}
        code: {$ref: "#/components/schemas/ProblemCode"}
        detail: {type: string}
        line: {type: integer, minimum: 1, description: Of broken JSON.}
        column: {type: integer, minimum: 1}
        errors:
          type: array
          items:
            type: object
            required: [pointer, detail]
            properties:
              pointer: {type: string, description: A JSON pointer into the body that was sent.}
              detail: {type: string}

    ProblemCode:
      oneOf:
        - {const: bad_request, description: "400: the request's headers contradict each other."}
        - {const: invalid_json, description: "400: the body is not JSON."}
        - {const: invalid_parameter, description: "400: a bad query parameter or Idempotency-Key."}
        - {const: token_required, description: "401: no token was sent."}
        - {const: token_invalid, description: "401: the token is unknown or revoked."}
        - {const: host_refused, description: "403: with no tokens, only loopback is served."}
        - {const: origin_refused, description: "403: the page's origin is not on the list."}
        - {const: forbidden, description: "403: only the job's owner, or an admin, may do that."}
        - {const: not_found, description: "404: no such route, job, point, mode or material."}
        - {const: method_not_allowed, description: "405: see the Allow header."}
        - {const: no_result, description: "409: the job has not succeeded."}
        - {const: point_not_finished, description: "409: the point has not been solved."}
        - {const: not_retryable, description: "409: the job has neither failed nor been cancelled."}
        - {const: body_too_large, description: "413: the body is past `body_bytes`."}
        - {const: invalid_spec, description: "422, or of a job: `errors` lists the faults."}
        - {const: invalid_change, description: "422: `errors` lists the faults of a JobChange."}
        - {const: nested_too_deep, description: "422: the body is past `nesting`."}
        - {const: job_too_large, description: "422: the estimate is past a limit of the server."}
        - {const: idempotency_key_reused, description: "422: the key belongs to another spec."}
        - {const: rate_limited, description: "429: past `requests_per_second`."}
        - {const: queue_full, description: "429: past `queued_per_user`."}
        - const: too_many_waiting
          description: "429: past `waiting_per_user`, `requests_per_user` or `buffered_bytes_per_user`."
        - {const: head_too_large, description: "431: the headers are too large or too many."}
        - {const: internal, description: "500: a fault of the server."}
        - {const: storage, description: "500: the database or a job's folder cannot be used."}
        - {const: helper_failed, description: "500: the process that makes a field or a fit died."}
        - {const: busy, description: "503: a limit that all users share has been reached."}
        - {const: not_ready, description: "503: the machine has an outage, which /healthz names."}
        - {const: shutting_down, description: "503: the server is stopping."}
        - {const: tokens_unreadable, description: "503: the server cannot check tokens."}
        - {const: no_memory, description: "503, or of a job: memory ran out."}
        - {const: disk_full, description: "507, or of a job: the disk is full."}
        - {const: quota_exceeded, description: "507, or of a job: past `disk_bytes_per_user`."}
        - {const: time_limit, description: "Of a job, a field or a fit: it was stopped as too slow."}
        - {const: memory_limit, description: "Likewise: it was stopped as too large."}
        - {const: worker_crashed, description: "Of a job: its worker died `job_crashes` times."}
        - {const: slurm_refused, description: "Of a job: Slurm will never take or start it."}
        - {const: limit_exceeded, description: "Of a job: the problem is past a limit of the solver."}
        - {const: mesh_failed, description: "Of a job: the structure could not be meshed."}
        - {const: numerical_failure, description: "Of a job: a numerical step broke down."}
        - {const: io_error, description: "Of a job: a file could not be read or written."}
        - {const: points_missing, description: "Of a split job: a part left points unsolved."}

    Warning:
      type: object
      required: [code, detail, pointer]
      properties:
        code: {$ref: "#/components/schemas/WarningCode"}
        detail: {type: string}
        pointer: {type: string, description: "Into the spec, or empty."}

    Warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}}

    WarningCode:
      oneOf:
        - {const: outside_material_range, description: A preset is used outside its range.}
        - {const: poor_fit, description: The fit of a table or a preset is far from its data.}
        - {const: fit_singularity_in_region, description: A pole of a fit lies in the region.}
        - {const: weak_loss, description: A model misses a small loss. It says above which Q that matters.}
        - {const: table_note, description: How a table was read.}
        - {const: gain_allowed, description: A material has gain.}
        - {const: suspicious_unit, description: A number looks as if it were in another unit.}
        - {const: unused_material, description: The geometry does not use a material.}
        - {const: ignored_member, description: A member has no effect.}
        - {const: polarization_alias, description: What TM or TE was taken to mean.}
        - {const: region_above_axis, description: The region holds no decaying mode.}
        - {const: cusp, description: Two interfaces meet at an angle of zero at a metal.}
        - {const: profile_cut_off, description: A profile's curve dips below y = 0.}
        - {const: profile_overshoots, description: A profile's spline swings far beyond its points.}
        - {const: hard_region, description: Modes pile up in the region.}
        - {const: interband_loss, description: Photons exceed graphene's Fermi energy.}
        - {const: tolerance_not_reached, description: An error is above the tolerance.}
        - {const: transmittance_jumps, description: Light stops propagating in a lossy far side.}
        - {const: incomplete_search, description: A point is not `complete`.}
        - {const: dtn_orders_raised, description: More diffraction orders were used than asked for.}
        - {const: singular_wavelength, description: An entry of a spectrum has no numbers.}
        - {const: missed_line, description: The given wavelengths step over a line.}
        - {const: coarse_spectrum, description: The chosen wavelengths are too few somewhere.}
        - {const: work_limit, description: "`max_seconds` ran out before the job's end."}
        - {const: mixed_versions, description: Some points were solved by another version.}
        - {const: unresolved_mode, description: A point has suspects.}

    Info:
      type: object
      required: [name, version, authentication, user, used_bytes, executor, workers, limits]
      properties:
        name: {const: fano}
        version: {type: string}
        authentication: {enum: [none, token]}
        user:
          description: Who the request's token says you are; null without a good one.
          type: [object, "null"]
          required: [name, admin]
          properties:
            name: {type: string}
            admin: {type: boolean}
        used_bytes: {type: [integer, "null"], description: The size of all that user's jobs.}
        executor: {enum: [local, slurm]}
        workers: {type: integer, minimum: 1}
        limits:
          description: The limits of this server and of any spec, by name. Null is no limit.
          type: object
          required: [body_bytes, nesting, queued_per_user, running_per_user, requests_per_second,
                     request_burst, connections, waiting, waiting_per_user, requests_per_user,
                     buffered_bytes_per_user, job_seconds, job_memory_bytes, job_threads,
                     job_crashes, retention_seconds, disk_bytes_per_user]
          additionalProperties: {$ref: "#/components/schemas/NumberOrNull"}

    Validation:
      type: object
      required: [spec, warnings, estimate, fits]
      properties:
        spec: {$ref: "#/components/schemas/Spec", description: "In canonical form, with defaults."}
        warnings: {$ref: "#/components/schemas/Warnings"}
        estimate:
          type: object
          required: [unknowns, memory_bytes, seconds, points]
          properties:
            unknowns: {$ref: "#/components/schemas/Count"}
            memory_bytes: {$ref: "#/components/schemas/Count", description: "Peak, on one thread."}
            seconds: {type: number, description: "Roughly, on one thread."}
            points: {$ref: "#/components/schemas/Count"}
        fits: {$ref: "#/components/schemas/Fits"}

    # ---- The spec ----

    Spec:
      description: |
        The tidy form of a spec. The server also accepts any letter case in units and built-in
        names, null for an optional member, a lone item for a list of one, and ranges in either
        order. An unknown member is a fault.
      type: object
      required: [length_unit, geometry]
      additionalProperties: false
      properties:
        $schema: {type: string}
        comment: &comment {type: string, description: Ignored.}
        name: {type: string}
        length_unit: {$ref: "#/components/schemas/LengthUnit"}
        polarization:
          description: The field along the slits. TM means Hz, and TE means Ez.
          enum: [Hz, Ez, TM, TE]
          default: Hz
        task: {enum: [resonances, spectrum, propagation], default: resonances}
        materials:
          description: By name. These come before the built-in vacuum, pec, Au, Ag, Al and Cu.
          type: object
          additionalProperties: {$ref: "#/components/schemas/Material"}
        geometry: {$ref: "#/components/schemas/Geometry"}
        kappa: {$ref: "#/components/schemas/Kappa"}
        angle:
          $ref: "#/components/schemas/Series"
          description: Degrees, in place of `kappa`. Then κ = k n_above sin(angle) at the complex k.
        kappa_z:
          $ref: "#/components/schemas/Kappa"
          description: |
            For resonances: the field varies as exp(iκ_z z) along the slits, and the modes of both
            polarisations are returned. It varies slower than `kappa`.
        azimuth:
          $ref: "#/components/schemas/Series"
          description: Degrees from x toward z. It is to `angle` what `kappa_z` is to `kappa`.
        region: {$ref: "#/components/schemas/Region"}
        spectrum: {$ref: "#/components/schemas/Spectrum"}
        propagation: {$ref: "#/components/schemas/Propagation"}
        sweep: {$ref: "#/components/schemas/Sweep"}
        sensitivities:
          description: Add derivatives to each resonance or wave.
          type: boolean
          default: false
        probes:
          description: Points [x, y] at which each entry, or each resonance, gives E and H.
          type: array
          items: {$ref: "#/components/schemas/Pair"}
          maxItems: 1000
        solver: {$ref: "#/components/schemas/Solver"}

    LengthUnit:
      description: "`none` is for scaled problems, and rules out SI frequencies and the metals."
      enum: [nm, um, mm, m, none]

    FrequencyUnit:
      description: "`k` is ω/c in 1/length, `THz` is ω/2π and `1/cm` is 1/λ."
      enum: [k, d/lambda, rad/s, THz, eV, 1/cm]
      default: k

    Pair: {type: array, items: {type: number}, minItems: 2, maxItems: 2}
    Numbers: {type: array, items: {type: number}, minItems: 1}

    ComplexInput:
      oneOf:
        - type: number
        - type: object
          additionalProperties: false
          properties:
            comment: *comment
            re: {type: number}
            im: {type: number}

    Series:
      description: One number, a list, or `points` numbers evenly spaced from `from` to `to`.
      oneOf:
        - type: number
        - $ref: "#/components/schemas/Numbers"
        - type: object
          additionalProperties: false
          oneOf: &listed_or_spaced
            - required: [values]
            - required: [from, to, points]
          properties: &series
            comment: *comment
            values: {$ref: "#/components/schemas/Numbers"}
            from: {type: number}
            to: {type: number}
            points: {type: integer, minimum: 1}

    Kappa:
      description: The Bloch wavenumbers, u(x + d) = exp(iκd) u(x). Bare numbers are in 1/length.
      default: 0
      oneOf:
        - type: number
        - $ref: "#/components/schemas/Numbers"
        - type: object
          additionalProperties: false
          oneOf: *listed_or_spaced
          properties:
            unit: {enum: [1/length, pi/d, 2pi/d], default: 1/length}
            <<: *series

    Sweep:
      description: Repeats the job over one number of the spec.
      type: object
      required: [pointer]
      additionalProperties: false
      oneOf: *listed_or_spaced
      properties:
        pointer: {type: string, examples: [/geometry/layers/0/thickness]}
        <<: *series

    Spectrum:
      description: A plane wave, for the task `spectrum`.
      type: object
      required: [wavelengths]
      additionalProperties: false
      properties:
        comment: *comment
        angle: {$ref: "#/components/schemas/Series", description: Degrees from the normal.}
        azimuth:
          $ref: "#/components/schemas/Series"
          description: |
            Degrees from x toward z: κ = k n sin(angle) cos(azimuth), and κ_z likewise with the
            sine. With no `polarization` here, the spec's Hz means p and its Ez means s.
        polarization:
          description: |
            s has E along ŝ = (−sin azimuth, 0, cos azimuth), and p along ŝ × the ray's direction.
            Complex weights are normalised.
          oneOf:
            - enum: [s, p]
            - type: object
              additionalProperties: false
              properties:
                comment: *comment
                s: {$ref: "#/components/schemas/ComplexInput"}
                p: {$ref: "#/components/schemas/ComplexInput"}
        wavelengths:
          description: In vacuum.
          oneOf:
            - $ref: "#/components/schemas/Series"
            - description: |
                With no `points`, Fano chooses them, so that straight lines between the entries are
                right to 1e-3. The result then has `lines`.
              type: object
              required: [from, to]
              additionalProperties: false
              properties:
                comment: *comment
                from: {type: number}
                to: {type: number}
        from:
          description: The side that the light comes from.
          enum: [above, below]
          default: above

    Propagation:
      description: For the task `propagation`. Every complex κ in a rectangle, at each real wavelength.
      type: object
      required: [wavelengths, kappa]
      additionalProperties: false
      properties:
        comment: *comment
        wavelengths: {$ref: "#/components/schemas/Series", description: In vacuum.}
        kappa:
          description: A wave that decays toward +x has Im κ > 0.
          type: object
          required: [re, im]
          additionalProperties: false
          properties:
            comment: *comment
            unit:
              description: "`k` is 2π/λ at each wavelength, so that the numbers are effective indices."
              enum: [1/length, pi/d, 2pi/d, k]
              default: 1/length
            re: {$ref: "#/components/schemas/Pair"}
            im: {$ref: "#/components/schemas/Pair"}

    Region:
      description: Where to look for resonances. Its edge belongs to it.
      oneOf:
        - title: Rectangle
          type: object
          required: [re, im]
          additionalProperties: false
          properties:
            comment: *comment
            unit: {$ref: "#/components/schemas/FrequencyUnit"}
            re: {$ref: "#/components/schemas/Pair"}
            im: {$ref: "#/components/schemas/Pair"}
        - title: Disk
          type: object
          required: [center, radius]
          additionalProperties: false
          properties:
            comment: *comment
            unit: {$ref: "#/components/schemas/FrequencyUnit"}
            center: {$ref: "#/components/schemas/ComplexInput"}
            radius: {$ref: "#/components/schemas/Positive"}
        - title: Wavelengths
          type: object
          required: [wavelength]
          additionalProperties: false
          properties:
            comment: *comment
            wavelength: {$ref: "#/components/schemas/Pair"}
            min_q: {$ref: "#/components/schemas/Positive", default: 5}

    Geometry:
      description: One period. x runs along it, and y up from the top of `below`.
      type: object
      required: [period]
      additionalProperties: false
      properties:
        comment: *comment
        period: {$ref: "#/components/schemas/Positive"}
        above: {type: string, default: vacuum, description: For resonances it may be a metal.}
        below: {type: string, default: vacuum, description: "May be a metal, or `pec`."}
        layers:
          description: From top to bottom; the last rests on y = 0.
          type: array
          items: &layer_or_group
            oneOf:
              - {$ref: "#/components/schemas/Layer"}
              - {$ref: "#/components/schemas/LayerGroup"}
        shapes:
          description: Painted over the layers in order. They wrap around the cell's edge.
          type: array
          items: {$ref: "#/components/schemas/Shape"}
        sheets:
          description: Conducting sheets of no thickness. They wrap around the cell's edge.
          type: array
          items: {$ref: "#/components/schemas/Sheet"}

    Sheet:
      description: Level, at any height. Sheets at one height may touch, but not overlap.
      type: object
      required: [material, "y"]
      additionalProperties: false
      properties:
        comment: *comment
        material: {type: string, description: "One with the model `graphene` or `sheet`."}
        "y": {type: number}
        width: {$ref: "#/components/schemas/Positive", description: The default is the period.}
        center: {type: number, description: The default is half the period.}

    Layer:
      type: object
      required: [material, thickness]
      additionalProperties: false
      properties:
        comment: *comment
        material: {type: string}
        thickness: {$ref: "#/components/schemas/Positive"}
        slits: {type: array, items: {$ref: "#/components/schemas/Slit"}}

    LayerGroup:
      description: Layers that are written once and stacked several times. Groups may be nested.
      type: object
      required: [repeat, layers]
      additionalProperties: false
      properties:
        comment: *comment
        repeat: {type: integer, minimum: 0, maximum: 500}
        layers:
          description: From top to bottom.
          type: array
          minItems: 1
          items: *layer_or_group

    Slit:
      type: object
      additionalProperties: false
      oneOf:
        - required: [width]
        - required: [top_width, bottom_width]
      properties:
        comment: *comment
        width: {$ref: "#/components/schemas/Positive"}
        top_width: {type: number, minimum: 0}
        bottom_width: {type: number, minimum: 0}
        center: {type: number, description: By default half the period.}
        material: {type: string, description: By default that of `above`.}
        corner_radius: {type: number, minimum: 0, description: Rounds the corners of its walls.}

    Shape:
      oneOf:
        - type: object
          required: [type, material, center, size]
          additionalProperties: false
          properties:
            type: {const: rectangle}
            <<: &placed
              comment: *comment
              material: {type: string}
              center: {$ref: "#/components/schemas/Pair"}
            size: {$ref: "#/components/schemas/Pair"}
            corner_radius: {type: number, minimum: 0}
        - type: object
          required: [type, material, center, radius]
          additionalProperties: false
          properties:
            type: {const: circle}
            <<: *placed
            radius: {$ref: "#/components/schemas/Positive"}
        - type: object
          required: [type, material, center, semi_axes]
          additionalProperties: false
          properties:
            type: {const: ellipse}
            <<: *placed
            semi_axes: {$ref: "#/components/schemas/Pair"}
            angle: {type: number, default: 0, description: Degrees.}
        - type: object
          required: [type, material, vertices]
          additionalProperties: false
          properties:
            type: {const: polygon}
            comment: *comment
            material: {type: string}
            vertices: {type: array, items: {$ref: "#/components/schemas/Pair"}, minItems: 3}
            corner_radius: {type: number, minimum: 0}
        - description: |
            What lies under a smooth periodic curve: y + amplitude cos(2π(x − center)/d), or the
            periodic cubic spline through `points`.
          type: object
          required: [type, material]
          additionalProperties: false
          oneOf:
            - required: ["y", amplitude]
            - required: [points]
          properties:
            type: {const: profile}
            comment: *comment
            material: {type: string}
            "y": {type: number, description: The cosine's mean height.}
            amplitude: {type: number, description: Half the depth from crest to trough.}
            center: {type: number, default: 0, description: The x of the cosine's crest.}
            points:
              description: |
                Points [x, y] of one period, with x ascending. The first may be repeated at the
                end, a period further on.
              type: array
              items: {$ref: "#/components/schemas/Pair"}
              minItems: 2
            thickness:
              description: |
                It fills this far down from the curve, measured along y. By default it fills down to
                y = 0, and paints nothing where the curve is below that.
              $ref: "#/components/schemas/Positive"

    Material:
      description: Loss is Im ε > 0. Gain is refused without `allow_gain`.
      oneOf:
        - description: ε, or (n + ik)².
          type: object
          required: [model]
          additionalProperties: false
          oneOf:
            - required: [eps]
            - required: ["n"]
          properties:
            model: {const: constant}
            <<: &any_material
              comment: *comment
              allow_gain: {type: boolean, default: false}
            eps: {$ref: "#/components/schemas/ComplexInput"}
            "n": {type: number}
            k: {type: number, default: 0}
        - description: ε∞ − ωp² / (ω² + iΓω).
          type: object
          required: [model, plasma]
          additionalProperties: false
          properties:
            model: {const: drude}
            <<: &drude
              <<: *any_material
              unit: {$ref: "#/components/schemas/FrequencyUnit"}
              plasma: {type: number, minimum: 0}
              damping: {type: number, default: 0}
              eps_inf: {$ref: "#/components/schemas/ComplexInput", default: 1}
        - description: The same, plus Δε ωj² / (ωj² − ω² − iΓj ω) for each oscillator.
          type: object
          required: [model]
          additionalProperties: false
          properties:
            model: {const: lorentz_drude}
            <<: *drude
            oscillators:
              type: array
              items:
                type: object
                required: [delta_eps, frequency]
                additionalProperties: false
                properties:
                  comment: *comment
                  delta_eps: {type: number}
                  frequency: {$ref: "#/components/schemas/Positive"}
                  damping: {type: number, default: 0}
        - description: ε∞ + Σ r / (ω − p) − conj(r) / (ω + conj(p)).
          type: object
          required: [model, poles]
          additionalProperties: false
          properties:
            model: {const: poles}
            <<: *any_material
            unit: {$ref: "#/components/schemas/FrequencyUnit"}
            eps_inf: {$ref: "#/components/schemas/ComplexInput", default: 1}
            poles:
              type: array
              items:
                type: object
                required: [pole, residue]
                additionalProperties: false
                properties:
                  comment: *comment
                  pole: {$ref: "#/components/schemas/ComplexInput"}
                  residue: {$ref: "#/components/schemas/ComplexInput"}
        - description: Measured values, fitted by a passive pole model over the job's range.
          type: object
          required: [model]
          additionalProperties: false
          properties:
            model: {const: table}
            <<: *any_material
            text: {type: string, description: "A file's contents: YAML, CSV or columns."}
            rows:
              description: Each is [wavelength, n, k].
              type: array
              items: {type: array, items: {type: number}, minItems: 2, maxItems: 3}
            file:
              description: For `fano` and the clients, which turn it into `text`. The server refuses it.
              type: string
            wavelength_unit: {type: string, default: um, examples: [nm, um]}
        - description: For sheets. σ = i e² |E_F| / (πħ² (ω + i/τ)), with no interband loss.
          type: object
          required: [model, fermi_energy_ev, relaxation_time_fs]
          additionalProperties: false
          properties:
            model: {const: graphene}
            <<: *any_material
            fermi_energy_ev: {type: number}
            relaxation_time_fs: {$ref: "#/components/schemas/Positive"}
        - description: For sheets. A constant σ, or σ = −iωε₀ (ε − 1) thickness.
          type: object
          required: [model]
          additionalProperties: false
          oneOf:
            - required: [conductivity]
            - required: [material, thickness]
          properties:
            model: {const: sheet}
            <<: *any_material
            conductivity: {$ref: "#/components/schemas/ComplexInput", description: In siemens.}
            material: {type: string, description: The name of a bulk material.}
            thickness: {$ref: "#/components/schemas/Positive"}
        - description: Dx = xx Ex + xy Ey, Dy = yx Ex + yy Ey and Dz = zz Ez.
          type: object
          required: [model, xx, yy, zz]
          additionalProperties: false
          properties:
            model: {const: tensor}
            <<: *any_material
            xx: {$ref: "#/components/schemas/TensorEntry"}
            yy: {$ref: "#/components/schemas/TensorEntry"}
            zz: {$ref: "#/components/schemas/TensorEntry"}
            xy: {$ref: "#/components/schemas/TensorEntry", default: 0}
            yx: {$ref: "#/components/schemas/TensorEntry", default: 0}
            angle: {type: number, default: 0, description: "Turns it about z: degrees, anticlockwise."}

    TensorEntry:
      description: A complex ε, or the name of a material.
      oneOf: [{$ref: "#/components/schemas/ComplexInput"}, {type: string}]

    Solver:
      description: The solver chooses whatever is left out.
      type: object
      additionalProperties: false
      properties:
        comment: *comment
        tolerance:
          description: The wanted relative error of k, discretisation included.
          $ref: "#/components/schemas/Positive"
          default: 1.0e-6
        operator:
          description: "`full` takes a sparse LU at every contour node."
          enum: [reduced, full]
          default: reduced
        order:
          description: Fixes the discretisation; `tolerance` then no longer refines it.
          type: integer
          minimum: 1
          maximum: 10
        mesh_size: {$ref: "#/components/schemas/Positive"}
        corner_layers: {$ref: "#/components/schemas/Count"}
        real_corner_layers:
          description: Give each corner geometric layers, and never scale them into the complex plane.
          type: boolean
        refinements: {$ref: "#/components/schemas/Count", description: Halvings of each triangle.}
        padding: {$ref: "#/components/schemas/Positive", description: Meshed depth of a half-space.}
        dtn_orders: {$ref: "#/components/schemas/Count"}
        contour_nodes: {$ref: "#/components/schemas/Count"}
        disks:
          description: The cover of the region, as [columns, rows].
          type: array
          items: {type: integer, minimum: 1}
          minItems: 2
          maxItems: 2
        indicator_threshold: {$ref: "#/components/schemas/Positive"}
        seed: {$ref: "#/components/schemas/Count"}
        max_seconds:
          description: |
            The CPU time after which the job ends with what it has. Every point is still listed:
            what is left is `unsearched` with `work_limit`, or null in a spectrum.
          $ref: "#/components/schemas/Positive"

    # ---- Materials ----

    Preset:
      type: object
      required: [name, description, source, wavelength_range, wavelength_unit, material]
      properties:
        name: {type: string}
        description: {type: string}
        source: {type: [string, "null"]}
        wavelength_range:
          oneOf: [{type: "null"}, {$ref: "#/components/schemas/Pair"}]
        wavelength_unit: {const: um}
        material:
          description: The model of the whole range, as a spec's own material; null for `pec`.
          oneOf: [{type: "null"}, {$ref: "#/components/schemas/Material"}]
        models:
          description: A job gets the first of these that covers its wavelengths.
          type: array
          items:
            type: object
            required: [wavelength_range, source, lossless, material]
            properties:
              wavelength_range: {$ref: "#/components/schemas/Pair"}
              source: {type: string}
              lossless: {type: boolean}
              material: {$ref: "#/components/schemas/Material"}

    MaterialQuery:
      type: object
      required: [material, length_unit, wavelengths]
      additionalProperties: false
      properties:
        comment: *comment
        material:
          oneOf: [{type: string}, {$ref: "#/components/schemas/Material"}]
        length_unit: {$ref: "#/components/schemas/LengthUnit"}
        wavelengths: {$ref: "#/components/schemas/Series"}

    MaterialValues:
      type: object
      required: [values, fit, warnings]
      properties:
        values:
          type: array
          items:
            description: The numbers are null at a pole of ε.
            type: object
            required: [wavelength, eps, "n", k]
            properties:
              wavelength: {type: number}
              eps:
                type: object
                required: [re, im]
                properties:
                  re: {$ref: "#/components/schemas/NumberOrNull"}
                  im: {$ref: "#/components/schemas/NumberOrNull"}
              "n": {$ref: "#/components/schemas/NumberOrNull"}
              k: {$ref: "#/components/schemas/NumberOrNull"}
        source: {type: [string, "null"], description: Of a built-in material at these wavelengths.}
        wavelength_range:
          description: What a built-in material or a table covers, in `length_unit`.
          oneOf: [{type: "null"}, {$ref: "#/components/schemas/Pair"}]
        rows:
          description: |
            A table's rows as [wavelength, n, k], in `length_unit`: those among the wavelengths and
            one on either side, thinned to at most 500.
          type: [array, "null"]
          items: {type: array, items: {type: number}, minItems: 3, maxItems: 3}
        fit:
          oneOf: [{type: "null"}, {$ref: "#/components/schemas/Fit"}]
        warnings: {$ref: "#/components/schemas/Warnings"}

    Fit:
      description: How well a pole model matches a table.
      type: object
      required: [max_error, rms_error, wavelength_range, samples, poles, material]
      properties:
        max_error: {$ref: "#/components/schemas/NumberOrNull", description: Relative to |ε|.}
        rms_error: {$ref: "#/components/schemas/NumberOrNull"}
        loss_error:
          $ref: "#/components/schemas/NumberOrNull"
          description: The largest error of Im ε, relative to the greater of the row’s and the model’s.
        wavelength_range: {$ref: "#/components/schemas/Pair"}
        samples: {$ref: "#/components/schemas/Count"}
        poles: {$ref: "#/components/schemas/Count"}
        material: {$ref: "#/components/schemas/Material"}

    Fits:
      description: By material name.
      type: object
      additionalProperties: {$ref: "#/components/schemas/Fit"}

    # ---- The result ----

    Complex:
      type: object
      required: [re, im]
      properties:
        re: {type: number}
        im: {type: number}

    ComplexOrNull:
      oneOf: [{type: "null"}, {$ref: "#/components/schemas/Complex"}]

    Result:
      description: Has `spectrum` for that task, and otherwise `points`. No number is NaN or infinite.
      type: object
      required: [version, spec, conventions, warnings, stats]
      oneOf:
        - required: [points]
        - required: [spectrum]
      properties:
        version: {type: string, description: Of the solver.}
        spec: {$ref: "#/components/schemas/Spec"}
        conventions: {type: object, additionalProperties: {type: string}}
        warnings: {$ref: "#/components/schemas/Warnings"}
        materials:
          description: Their names, by the index that fields use.
          type: array
          items: {type: string}
        fits: {$ref: "#/components/schemas/Fits"}
        partial:
          description: |
            Only in a partial result. `finished` has the index of each entry that it holds, or with
            chosen wavelengths of each item of `lines`.
          $ref: "#/components/schemas/PointList"
        points:
          description: |
            κ, the angle or the wavelength varies fastest, then κ_z or the azimuth, then the sweep's
            value.
          type: array
          items:
            oneOf:
              - $ref: "#/components/schemas/Point"
              - $ref: "#/components/schemas/WavePoint"
        spectrum:
          description: The wavelength varies fastest, then the angle, the azimuth and the sweep's value.
          type: array
          items: {$ref: "#/components/schemas/Response"}
        lines:
          description: With chosen wavelengths. The angle varies fastest, then the azimuth, then the sweep's value.
          type: array
          items: {$ref: "#/components/schemas/Lines", required: [first, count]}
        stats: {$ref: "#/components/schemas/Stats"}

    Stats:
      type: object
      required: [unknowns, factorizations, seconds, peak_bytes]
      properties:
        unknowns: {$ref: "#/components/schemas/Count"}
        factorizations: {$ref: "#/components/schemas/Count", description: Sparse LUs.}
        basis: {$ref: "#/components/schemas/Count", description: Size of the reduced model.}
        order: {$ref: "#/components/schemas/Count"}
        corner_layers: {$ref: "#/components/schemas/Count"}
        setup_seconds: {type: number}
        seconds: {type: number}
        peak_bytes: {$ref: "#/components/schemas/Count"}

    Point:
      type: object
      required: [kappa, parameter, complete, unsearched, thresholds, resonances, suspects, indicators]
      properties:
        kappa: {$ref: "#/components/schemas/NumberOrNull", description: Null at a fixed angle.}
        angle: {type: number, description: "Degrees, if the spec has `angle`."}
        azimuth: {type: number, description: "Degrees, if the spec has one."}
        kappa_z: {type: number, description: If the spec has `kappa_z`.}
        parameter: {$ref: "#/components/schemas/NumberOrNull", description: The sweep's value.}
        complete:
          description: The search covered the region, and its count agreed.
          type: boolean
        unsearched: {type: array, items: {$ref: "#/components/schemas/Gap"}}
        thresholds: {type: array, items: {$ref: "#/components/schemas/Threshold"}}
        corner_thresholds:
          description: Absent from points that version 0.1.0 solved.
          type: array
          items: {$ref: "#/components/schemas/CornerThreshold"}
        light_lines:
          description: |
            Where each light line crosses this point, in the region and one order beyond it. Join
            the items of neighbouring points that have the same `side`, `order` and `direction`. At
            a fixed κ, what lies under all of them is guided. Absent from points that version 0.1.0
            solved.
          type: array
          items: {$ref: "#/components/schemas/LightLine"}
        mirrors: &mirrors
          description: >-
            The positions of the mirror lines that `parity` refers to; null where the structure or κ
            has none. Absent from points that version 0.1.0 solved.
          type: object
          required: [x, y]
          properties:
            x: {$ref: "#/components/schemas/NumberOrNull"}
            y: {$ref: "#/components/schemas/NumberOrNull"}
        resonances:
          description: Ascending in Re k. A double one appears twice.
          type: array
          items: {$ref: "#/components/schemas/Resonance"}
        suspects: {type: array, items: {$ref: "#/components/schemas/Suspect"}}
        indicators: {type: array, items: {$ref: "#/components/schemas/Indicator"}}

    Lines:
      description: The poles at one angle that shape a spectrum with chosen wavelengths.
      type: object
      required: [angle, parameter, complete, unsearched, thresholds, resonances]
      properties:
        angle: {type: number, description: Degrees.}
        azimuth: {type: number, description: "Degrees, if the spec has one."}
        parameter: {$ref: "#/components/schemas/NumberOrNull"}
        complete: {type: boolean, description: The search covered the range down to Q = 5.}
        resonances:
          description: Those in the range that radiate, ascending in Re k. They have no fields.
          type: array
          items: {$ref: "#/components/schemas/Resonance"}
        unsearched: {type: array, items: {$ref: "#/components/schemas/Gap"}}
        thresholds: {type: array, items: {$ref: "#/components/schemas/Threshold"}}
        corner_thresholds: {type: array, items: {$ref: "#/components/schemas/CornerThreshold"}}
        suspects: {type: array, items: {$ref: "#/components/schemas/Suspect"}}
        mirrors: *mirrors
        first: {$ref: "#/components/schemas/Count", description: Its first entry in `spectrum`.}
        count: {$ref: "#/components/schemas/Count", description: How many entries it has there.}
        spectrum:
          description: Its entries, in a point of a job that has not succeeded.
          type: array
          items: {$ref: "#/components/schemas/Response"}

    Resonance:
      type: object
      required: [k, error, residual, converged, q, q_lower_bound, d_over_lambda, wavelength,
                 frequency_thz, energy_ev, band, kind, character, links]
      properties:
        k: {$ref: "#/components/schemas/Complex"}
        error:
          description: Absolute, against the exact problem. Null on a fixed discretisation.
          $ref: "#/components/schemas/ComplexOrNull"
        residual: {$ref: "#/components/schemas/NumberOrNull", description: Algebraic only.}
        converged: {type: [boolean, "null"], description: The error meets the tolerance.}
        q:
          description: Re k / (−2 Im k). Null when the error cannot tell Im k from 0.
          $ref: "#/components/schemas/NumberOrNull"
        q_lower_bound: {$ref: "#/components/schemas/NumberOrNull"}
        d_over_lambda: {type: number}
        wavelength: {$ref: "#/components/schemas/NumberOrNull"}
        frequency_thz: {$ref: "#/components/schemas/NumberOrNull"}
        energy_ev: {$ref: "#/components/schemas/NumberOrNull"}
        band: {type: [integer, "null"], minimum: 0, description: Follows a mode between points.}
        kind:
          description: Below the light lines; above one; above one, yet radiating nothing.
          enum: [guided, leaky, bic]
        character: {enum: [cavity, surface, mixed], description: Where the field sits.}
        parity:
          description: Of u, in the point's `mirrors`. Absent from points that version 0.1.0 solved.
          type: object
          required: [x, y]
          properties:
            x: {enum: [even, odd, null]}
            y: {enum: [even, odd, null]}
        smallest_eigenvalue:
          description: Of G(k), with the operator `full`.
          $ref: "#/components/schemas/ComplexOrNull"
        kappa:
          description: At a fixed angle, k n sin(angle) at this k.
          $ref: "#/components/schemas/Complex"
        kappa_z:
          description: At a fixed angle and azimuth, its value at this k.
          $ref: "#/components/schemas/Complex"
        polarization_share:
          description: |
            Of a conical mode: the shares of the integral of |Hz|² + ε|Ez|², which add up to 1. Its u,
            in `parity` and in fields, is the component with the larger share.
          type: object
          required: [Hz, Ez]
          properties:
            Hz: {type: number}
            Ez: {type: number}
        dk_dkappa_z:
          description: Of a conical mode, with `sensitivities`.
          $ref: "#/components/schemas/ComplexOrNull"
        dk_dangle:
          description: Per degree; at a fixed angle, with `sensitivities`. `dk_dn` then holds it fixed.
          $ref: "#/components/schemas/ComplexOrNull"
        dk_dkappa:
          description: This and the next four come with `sensitivities`.
          $ref: "#/components/schemas/ComplexOrNull"
        group_index: {$ref: "#/components/schemas/NumberOrNull"}
        dk_dn:
          description: By name, for each constant material.
          type: object
          additionalProperties: {$ref: "#/components/schemas/ComplexOrNull"}
        nm_per_riu:
          description: The shift of the wavelength, in nm for each unit of refractive index.
          type: object
          additionalProperties: {$ref: "#/components/schemas/NumberOrNull"}
        no_sensitivities:
          description: Why the derivatives are null.
          oneOf:
            - type: "null"
            - {const: degenerate, description: The mode is one of several with the same k.}
            - {const: ill_conditioned, description: The derivatives cannot be trusted.}
        probes: {$ref: "#/components/schemas/Probes"}
        links:
          type: object
          properties:
            vtu: {type: string}
            png: {type: string}
            json: {type: string}

    WavePoint:
      description: The Bloch waves at one real wavelength, for the task `propagation`.
      type: object
      required: [wavelength, parameter, complete, unsearched, thresholds, waves, suspects, indicators]
      properties:
        wavelength: {type: number}
        parameter: {$ref: "#/components/schemas/NumberOrNull", description: The sweep's value.}
        complete:
          description: The search covered the rectangle, and its count agreed.
          type: boolean
        unsearched:
          description: Disks in the plane of κ.
          type: array
          items: {$ref: "#/components/schemas/Gap"}
        thresholds:
          description: Branch points in κ, where a diffraction order grazes a half-space.
          type: array
          items:
            type: object
            required: [kappa, order, side]
            properties:
              kappa: {$ref: "#/components/schemas/Complex"}
              order: {type: integer}
              side: {enum: [above, below]}
        waves:
          description: Ascending in Re κ. A double one appears twice.
          type: array
          items: {$ref: "#/components/schemas/Wave"}
        suspects:
          type: array
          items:
            type: object
            required: [kappa, reason, detail]
            properties:
              kappa: {$ref: "#/components/schemas/Complex"}
              reason: {$ref: "#/components/schemas/Suspect/properties/reason"}
              detail: {type: string}
        indicators: {type: array, items: {$ref: "#/components/schemas/Indicator"}}

    Wave:
      description: A Bloch wave. Its field has the links of a mode.
      type: object
      required: [kappa, error, residual, converged, effective_index, decay_length, direction, band,
                 radiated, links]
      properties:
        kappa: {$ref: "#/components/schemas/Complex", description: In 1/length.}
        error:
          description: Absolute, against the exact problem. Null on a fixed discretisation.
          $ref: "#/components/schemas/ComplexOrNull"
        residual: {$ref: "#/components/schemas/NumberOrNull", description: Algebraic only.}
        converged:
          description: The error is within the tolerance times the larger of |κ| and k.
          type: [boolean, "null"]
        effective_index: {$ref: "#/components/schemas/Complex", description: κ / k.}
        decay_length:
          description: Of power, 1 / (2 |Im κ|). Null when the error cannot tell Im κ from 0.
          $ref: "#/components/schemas/NumberOrNull"
        direction:
          description: 1 if it decays, or else carries its power, toward +x; −1 toward −x.
          enum: [1, -1]
        band: {type: [integer, "null"], minimum: 0, description: Follows a wave between points.}
        radiated:
          description: Its beams. Empty if it radiates less than its error could show.
          type: array
          items:
            type: object
            required: [side, order, angle, share]
            properties:
              side: {enum: [above, below]}
              order: {type: integer, description: It has the wavenumber κ + 2π order / d along x.}
              angle: {type: number, description: "Degrees from the normal in that side, toward +x."}
              share: {type: number, description: Of the power of all its beams.}
        dkappa_dk:
          description: This and the next three come with `sensitivities`.
          $ref: "#/components/schemas/ComplexOrNull"
        group_index: {$ref: "#/components/schemas/NumberOrNull", description: Re dκ/dk.}
        dkappa_dn:
          description: By name, for each constant material.
          type: object
          additionalProperties: {$ref: "#/components/schemas/ComplexOrNull"}
        no_sensitivities: {$ref: "#/components/schemas/Resonance/properties/no_sensitivities"}
        probes: {$ref: "#/components/schemas/Probes"}
        links: {$ref: "#/components/schemas/Resonance/properties/links"}

    Gap:
      description: A disk that was not searched.
      type: object
      required: [center, radius, reason, detail]
      properties:
        center: {$ref: "#/components/schemas/Complex"}
        radius: {type: number}
        detail: {type: string}
        reason:
          oneOf:
            - {const: zero_frequency, description: It holds k = 0.}
            - {const: negative_frequency, description: Re k is negative there.}
            - {const: permittivity_pole, description: A material's ε is infinite there.}
            - {const: permittivity_zero, description: A material's ε is 0 there.}
            - {const: surface_plasmon_limit, description: Surface modes accumulate there.}
            - {const: corner_critical_point, description: A corner's critical interval ends there.}
            - {const: absorber_modes, description: An absorber's own waves are too short there.}
            - {const: sheet_wave_limit, description: The modes of a sheet pile up there.}
            - {const: light_line, description: "εk² = κ_z² there, in one of the materials."}
            - {const: hyperbolic, description: "A tensor is hyperbolic there, and its modes are dense."}
            - {const: count_mismatch, description: The count disagreed with the modes found.}
            - {const: work_limit, description: The search reached its limit of work.}
            - {const: unresolved_eigenvalue, description: An eigenvalue there may be a mode.}

    Threshold:
      description: A branch point, where a diffraction order begins to propagate.
      type: object
      required: [k, order, side]
      properties:
        k: {$ref: "#/components/schemas/Complex"}
        order: {type: integer}
        side: {enum: [above, below]}

    LightLine:
      description: The real k at which a diffraction order grazes a half-space.
      type: object
      required: [k, order, side]
      properties:
        k: {type: number}
        order: {type: integer}
        side:
          description: Only `above` if both half-spaces are of one material. A metal has none.
          enum: [above, below]
        direction: {enum: [-1, 1], description: At a fixed angle; the sign of the order's κ.}

    CornerThreshold:
      description: |
        An end of a sharp corner's critical interval. It is a branch point, whose cut runs straight
        down. It does not make `complete` false.
      type: object
      required: [k, materials]
      properties:
        k: {$ref: "#/components/schemas/Complex"}
        materials:
          description: The names of those that meet at the corner.
          type: array
          items: {type: string}

    Suspect:
      description: An eigenvalue of the matrices that is shown to be no resonance.
      type: object
      required: [k, reason, detail]
      properties:
        k: {$ref: "#/components/schemas/Complex"}
        detail: {type: string}
        reason:
          oneOf:
            - {const: mesh_dependent, description: Its field or a finer mesh shows it to be false.}
            - {const: corner_continuum, description: It belongs to a sharp corner's continuum.}
            - {const: at_threshold, description: It is a threshold itself.}

    Indicator:
      type: object
      required: [center, radius, value, kept]
      properties:
        center: {$ref: "#/components/schemas/Complex"}
        radius: {type: number}
        value: {$ref: "#/components/schemas/NumberOrNull"}
        kept: {type: boolean}

    Response:
      description: The diffraction of one plane wave.
      type: object
      required: [wavelength, angle, parameter, reflected, transmitted, reflectance, transmittance,
                 absorptance, error]
      properties:
        wavelength: {type: number}
        angle: {type: number, description: Degrees.}
        azimuth: {type: number, description: "Degrees, if the spec has one."}
        parameter: {$ref: "#/components/schemas/NumberOrNull"}
        reflected: {$ref: "#/components/schemas/Efficiencies"}
        transmitted: {$ref: "#/components/schemas/Efficiencies"}
        r: {$ref: "#/components/schemas/Amplitudes"}
        t: {$ref: "#/components/schemas/Amplitudes"}
        reflectance:
          $ref: "#/components/schemas/NumberOrNull"
          description: Null, as the next two are, at a singular wavelength or after `max_seconds`.
        transmittance: {$ref: "#/components/schemas/NumberOrNull"}
        absorptance:
          $ref: "#/components/schemas/NumberOrNull"
          description: From the field, not from 1 − R − T.
        absorbed:
          description: The absorptance by the name of each material.
          type: object
          additionalProperties: {type: number}
        far_side_power:
          $ref: "#/components/schemas/NumberOrNull"
          description: All power that enters the far side, whether or not an order propagates there.
        absorbed_error:
          $ref: "#/components/schemas/NumberOrNull"
          description: Absolute, of `absorbed` and `far_side_power`, which `error` does not cover.
        probes: {$ref: "#/components/schemas/Probes"}
        error: {$ref: "#/components/schemas/NumberOrNull", description: "Absolute, of each number."}
        converged: {type: [boolean, "null"]}

    Efficiencies:
      description: By the number of each order that propagates.
      type: object
      propertyNames: {pattern: "^-?[0-9]+$"}
      additionalProperties: {type: number}

    Amplitudes:
      description: |
        At the structure's face, by the number of each order that propagates. They are of u, or with
        `spectrum.polarization` or `spectrum.azimuth` of E, along the order's own s and p.
      type: object
      propertyNames: {pattern: "^-?[0-9]+$"}
      additionalProperties:
        oneOf:
          - $ref: "#/components/schemas/Complex"
          - type: object
            required: [s, p]
            properties:
              s: {$ref: "#/components/schemas/Complex"}
              p: {$ref: "#/components/schemas/Complex"}

    Probes:
      description: |
        The field at each of the spec's `probes`. H is multiplied by Z₀. In a spectrum it is the
        total field for an incident |E| of 1.
      type: array
      items:
        type: object
        required: [point, material, E, H]
        properties:
          point: {$ref: "#/components/schemas/Pair"}
          material: {type: [string, "null"], description: Null in a perfect conductor.}
          E: &vector
            description: x, y and z. Null where it is infinite, on a sharp corner.
            type: array
            items: {$ref: "#/components/schemas/ComplexOrNull"}
            minItems: 3
            maxItems: 3
          H: *vector
          error: {$ref: "#/components/schemas/NumberOrNull", description: Absolute; only in a spectrum.}

    Field:
      description: |
        A mode, or the total field of a spectrum's entry, on a uniform grid and with its Bloch
        factor. Each grid is a list of rows: `re[j][i]` is at `x[i]`, `y[j]`.
      type: object
      required: [point, kappa, parameter, k, field, length_unit, period, materials, peak, outline,
                 x, "y", re, im, material, E, H]
      oneOf:
        - required: [mode, band]
        - required: [wavelength, angle, from, error]
      properties:
        point: {$ref: "#/components/schemas/Count"}
        mode: {$ref: "#/components/schemas/Count"}
        kappa: {$ref: "#/components/schemas/NumberOrNull", description: Null at a fixed angle.}
        kappa_im: {type: number, description: "Of a wave of the task `propagation`, whose Re κ is `kappa`."}
        angle: {type: number, description: "Degrees, if the spec has `angle`."}
        azimuth: {type: number, description: "Degrees, if the spec has one."}
        kappa_z: {type: number, description: If the spec has `kappa_z`.}
        parameter: {$ref: "#/components/schemas/NumberOrNull"}
        k: {$ref: "#/components/schemas/Complex"}
        band: {type: [integer, "null"], minimum: 0}
        wavelength: {type: number}
        from: {enum: [above, below]}
        error:
          $ref: "#/components/schemas/NumberOrNull"
          description: Of the efficiencies of the solution that gave this field.
        peak:
          description: The largest |E|, at least `clearance` from every sharp corner.
          type: object
          required: [value, point, clearance]
          properties:
            value: {type: number}
            point: {$ref: "#/components/schemas/Pair"}
            clearance: {type: number}
        field: {enum: [Hz, Ez]}
        length_unit: {$ref: "#/components/schemas/LengthUnit"}
        period: {type: number}
        materials: {type: array, items: {type: string}}
        outline:
          description: The interfaces, as segments [x0, y0, x1, y1].
          type: array
          items: &segment {type: array, items: {type: number}, minItems: 4, maxItems: 4}
        sheets:
          description: The conducting sheets, likewise.
          type: array
          items: *segment
        x: {$ref: "#/components/schemas/Numbers"}
        "y": {$ref: "#/components/schemas/Numbers"}
        re: &samples
          description: Null where there is no field, as in a perfect conductor.
          type: array
          items: {type: array, items: {type: [number, "null"]}}
        im: *samples
        E: &components
          description: x, y and z. H is multiplied by Z₀.
          type: array
          minItems: 3
          maxItems: 3
          items:
            type: object
            required: [re, im]
            properties: {re: *samples, im: *samples}
        H: *components
        material:
          description: Indices into `materials`.
          type: array
          items: {type: array, items: {type: integer}}
