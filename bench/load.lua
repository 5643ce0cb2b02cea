-- Arguments: the path, the highest value of its {n}, and a JSON body for a POST.
local path, range, fixed

function init(args)
  path, range = args[1], tonumber(args[2])
  if args[3] then
    wrk.method, wrk.body = "POST", args[3]
    wrk.headers["Content-Type"] = "application/json"
  end
  if not path:find("{n}", 1, true) then
    fixed = wrk.format(nil, path)
  end
end

function request()
  return fixed or wrk.format(nil, (path:gsub("{n}", math.random(range))))
end

function done(summary, latency)
  local errors = summary.errors
  local failures = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  print(string.format(
    '{"rate": %f, "p99": %f, "failures": %d}',
    summary.requests / summary.duration * 1e6, latency:percentile(99) / 1e3, failures
  ))
end
