function result = fano_run(spec, url, token)
% FANO_RUN  Solve a spec on a Fano server, from MATLAB or Octave. Needs curl on the path.
%   RESULT = FANO_RUN(SPEC, URL, TOKEN) takes SPEC as a struct and returns the result as one.
%   URL defaults to http://127.0.0.1:8470, and TOKEN to none. See gold_slit.m.
    if nargin < 2 || isempty(url), url = 'http://127.0.0.1:8470'; end
    if nargin < 3, token = ''; end

    job = request([url '/v1/jobs'], token, jsonencode(spec));
    while any(strcmp(job.state, {'queued', 'running'}))
        job = request([url '/v1/jobs/' job.id '?wait=30'], token, '');
    end
    if ~strcmp(job.state, 'succeeded')
        error('fano:job', 'The job has %s: %s', job.state, jsonencode(job.error));
    end
    result = request([url '/v1/jobs/' job.id '/result'], token, '');
end

function reply = request(url, token, body)
% Octave's webwrite cannot send JSON, and MATLAB's hides the reason for a refusal, so use curl.
% Its options go in a file, which keeps the spec and the token away from the shell.
    options = tempname();
    cleanup = onCleanup(@() delete(options));
    file = fopen(options, 'w', 'n', 'UTF-8');
    fprintf(file, 'silent\nshow-error\nurl = "%s"\n', quoted(url));
    if ~isempty(token)
        fprintf(file, 'header = "Authorization: Bearer %s"\n', quoted(token));
    end
    if ~isempty(body)
        fprintf(file, 'header = "Content-Type: application/json"\ndata-raw = "%s"\n', quoted(body));
    end
    fclose(file);

    [status, text] = system(['curl --config "' options '" 2>&1']);
    if status ~= 0
        error('fano:unreachable', '%s', text);
    end
    reply = jsondecode(text);
    if isfield(reply, 'status') && reply.status >= 400
        error('fano:refused', 'The server refused: %s', text);
    end
end

function text = quoted(text)
    text = strrep(strrep(char(text), '\', '\\'), '"', '\"');
end
