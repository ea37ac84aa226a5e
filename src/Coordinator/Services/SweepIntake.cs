using SdeCluster.Inference.Results;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Routing;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;
using Refusal = SdeCluster.Protocol.Answer.Types.Refusal;

namespace SdeCluster.Coordinator.Services;

/// <summary>
/// Stores a submission's series, then asks the coordinator to record the sweep. Only the coordinator knows which of two
/// submissions gets an id, so each stores its series under its own fingerprint, and the record names the winner's.
/// </summary>
internal sealed class SweepIntake(CoordinatorLink link, NodeServices services)
{
    public async Task<SweepStatus> Submit(Submission submission, SweepHandling handling, CancellationToken cancellation)
    {
        submission = submission.Checked();
        var submit = RecordOf(submission, handling);
        while (true)
        {
            var identity = await link.IdentityOf(submission.Id, cancellation);
            var key = new SweepKey(submission.Id, identity.Generation).ToString();
            var idWasFree = identity.Fingerprint is null;
            if (idWasFree)
            {
                await StoreInputs(submission, key, submit.InputKey);
            }

            var request = new SweepRequest { Sweep = submission.Id, Submit = submit.Clone() };
            request.Submit.Generation = identity.Generation;
            var answer = await link.Send(request, cancellation);
            if (idWasFree && answer.Refusal is Refusal.Conflict or Refusal.Outdated)
            {
                // The key has gone to another fingerprint, or to a sweep since deleted, so nothing will ever read these.
                await DeleteInputs(submission, key, submit.InputKey);
            }

            if (answer.Refusal != Refusal.Outdated)
            {
                return Json.Read<SweepStatus>(CoordinatorLink.Accepted(answer).Text);
            }
        }
    }

    private static SweepSubmitted RecordOf(Submission submission, SweepHandling handling)
    {
        var fingerprint = submission.Fingerprint();

        // A name is the key of its series in the tables, and two may be alike, if only once they are shortened.
        var used = new HashSet<string>();
        string Unused(string name) =>
            Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? name : $"{name} ({n})").First(used.Add);
        return new SweepSubmitted
        {
            Name = submission.Name,
            SettingsJson = Json.Write(submission.Settings),
            SeriesNames =
            {
                submission.Series.Select((series, s) => Unused(Submission.Shorten(series.Name ?? $"series {s + 1}"))),
            },
            StudyJson = submission.Study is null ? "" : Json.Write(submission.Study),
            Fingerprint = fingerprint,
            InputKey = fingerprint,
            Joint = submission.Joint,
            StoresProblems = true,
            Submitter = Submission.Shorten(handling.Submitter ?? ""),
            Handling = handling.Pack(),
        };
    }

    private async Task StoreInputs(Submission submission, string key, string inputKey)
    {
        foreach (var (s, series) in submission.Series.Index())
        {
            var input = new SeriesInput(series, submission.Settings, submission.Study?.CaseOf(s));
            await services.Blobs.Put(BlobStore.InputId(key, s, inputKey), Json.WriteBytes(input));
        }
    }

    private async Task DeleteInputs(Submission submission, string key, string inputKey)
    {
        for (var series = 0; series < submission.Series.Count; series++)
        {
            await services.Blobs.Delete(BlobStore.InputId(key, series, inputKey));
        }
    }
}
