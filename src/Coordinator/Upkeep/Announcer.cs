using System.Collections.Concurrent;
using System.Net;
using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Upkeep;

/// <summary>
/// Posts the end of a sweep to its address. A post is recorded once it has been made, so a crash can repeat one but
/// cannot lose it. Only the coordinator's actor calls this.
/// </summary>
internal sealed class Announcer(NotifyRules rules, ClusterLog events)
{
    // The waits between them double from a second, and add up to about an hour.
    private const int MostAttempts = 13;

    private static readonly TimeSpan s_answerWithin = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<Ending, Task> _posts = [];

    /// <summary>Starts the posts that are due, and returns the record of each that has ended.</summary>
    public List<(string Sweep, EndAnnounced Record)> Review(IEnumerable<SweepWork> unannounced, DateTimeOffset now)
    {
        var due = unannounced.ToDictionary(work => new Ending(
            work.Ledger.Key,
            work.Ledger.Ended!.Value,
            work.Ledger.Notify
        ));
        foreach (var (ending, work) in due.Where(entry => !_posts.ContainsKey(entry.Key)))
        {
            var status = work.Status(now) with { Series = [], Study = null, Notes = [] };
            _posts[ending] = Task.Run(() => Post(ending, status));
        }

        List<(string, EndAnnounced)> records = [];
        foreach (var (ending, post) in _posts)
        {
            if (!due.TryGetValue(ending, out var work))
            {
                // The sweep has been resumed, deleted or given another address, so this news is stale.
                _posts.TryRemove(ending, out _);
            }
            else if (post.IsCompleted)
            {
                _posts.TryRemove(ending, out _);
                records.Add(
                    (work.Id, new EndAnnounced { EndedUnixMilliseconds = ending.Time.ToUnixTimeMilliseconds() })
                );
            }
        }

        return records;
    }

    /// <summary>Tries nothing again, since the next coordinator will.</summary>
    public void Stop() => _posts.Clear();

    private static async Task<Failure?> Attempt(Uri url, byte[] body)
    {
        // A redirect could lead anywhere, allowed or not.
        var handler = new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = !url.IsLoopback };
        using var client = new HttpClient(handler) { Timeout = s_answerWithin };
        using var request = new HttpRequestMessage(HttpMethod.Post, url);
        request.Content = new ByteArrayContent(body) { Headers = { ContentType = new("application/json") } };
        try
        {
            using var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
            var code = response.StatusCode;
            var mayPass =
                code
                is HttpStatusCode.RequestTimeout
                    or HttpStatusCode.TooManyRequests
                    or >= HttpStatusCode.InternalServerError;
            return response.IsSuccessStatusCode ? null : new Failure($"It answered {(int)code}", mayPass);
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
        {
            return new Failure(
                error is TaskCanceledException ? "It did not answer" : error.GetBaseException().Message,
                MayPass: true
            );
        }
    }

    private async Task Post(Ending ending, SweepStatus status)
    {
        void Note(EventKind kind, string text) => events.Note(kind, text, sweep: status.Id);

        Uri url;
        try
        {
            // The operator may have withdrawn it since the sweep was submitted.
            url = rules.Checked(ending.Address);
        }
        catch (InvalidInputException error)
        {
            Note(EventKind.NotificationFailed, $"The end of sweep {status.Id} is not posted. {error.Message}");
            return;
        }

        // Chat services show the text and read markup in it, so it has none of a user's own words.
        var body = Json.WriteBytes(new Notice($"Sweep {status.Id} is {Names.Of(status.State)}.", status));
        for (var attempt = 1; attempt == 1 || _posts.ContainsKey(ending); attempt++)
        {
            if (await Attempt(url, body) is not { } failure)
            {
                Note(EventKind.NotificationSent, $"The end of sweep {status.Id} was posted to {url.Authority}.");
                return;
            }

            var triesAgain = failure.MayPass && attempt < MostAttempts;
            if (attempt == 1 || !triesAgain)
            {
                var next = triesAgain ? "Trying again for an hour." : "It is given up.";
                Note(
                    EventKind.NotificationFailed,
                    $"The end of sweep {status.Id} could not be posted to {url.Authority}. {failure.Cause.TrimEnd('.')}. {next}"
                );
            }

            if (!triesAgain)
            {
                return;
            }

            await Task.Delay(TimeSpan.FromSeconds(1 << (attempt - 1)));
        }
    }

    private sealed record Ending(string Key, DateTimeOffset Time, string Address);

    private sealed record Failure(string Cause, bool MayPass);

    private sealed record Notice(string Text, SweepStatus Sweep);
}
