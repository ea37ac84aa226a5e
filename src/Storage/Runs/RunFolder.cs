using System.Text.Json;
using SdeCluster.Formats.Studies;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Storage.Runs;

/// <summary>An output folder that this process has locked. The operating system drops the lock if the process dies.</summary>
public sealed class RunFolder : IDisposable
{
    private const string InputFile = "input.json";
    private const string LockFile = ".lock";

    private readonly FileStream _lock;

    private RunFolder(string path, FileStream held) => (Path, _lock) = (path, held);

    public string Path { get; }

    /// <summary>Claims a folder for a new sweep, and saves what is asked, so that it can be resumed from this moment on.</summary>
    public static RunFolder Create(string? path, Submission submission, bool overwrite)
    {
        var folder = path is null
            ? ClaimUnused(submission is { Name: "", Id: not "local" } ? submission.Id : submission.Name)
            : Lock(path);
        var earlier = folder.OwnFiles(submission).Where(File.Exists).ToList();
        if (earlier.Count > 0 && !overwrite)
        {
            folder.Dispose();
            throw new InvalidInputException(
                $"{path} already holds results or a run ({System.IO.Path.GetFileName(earlier[^1])}). Choose another --out, continue that run with `sde resume {Shell.Quote(path!)}`, or replace it with --overwrite."
            );
        }

        earlier.ForEach(File.Delete);
        AtomicFile.Write(folder.PathOf(InputFile), Json.WriteBytes(submission));
        return folder;
    }

    public static bool Exists(string path) => File.Exists(System.IO.Path.Combine(path, InputFile));

    /// <summary>Whether a folder was claimed for this very sweep on a server, and has none of its results yet.</summary>
    public static bool AwaitsResults(string path, Submission submission)
    {
        using var folder = Exists(path) ? Lock(path) : null;
        return folder?.ReadSubmission() is { } claimed
            && claimed.Id == submission.Id
            && claimed.Fingerprint() == submission.Fingerprint()
            && folder
                .OwnFiles(submission)
                .Where(File.Exists)
                .All(file => System.IO.Path.GetFileName(file) is InputFile or RunRecord.FileName);
    }

    public static RunFolder Open(string path) =>
        Exists(path)
            ? Lock(path)
            : throw new InvalidInputException(
                Directory.Exists(path)
                    ? $"{path} holds no run to resume: it has no {InputFile}. Give the --out folder of an earlier `sde run`, or start one."
                    : $"There is no folder {path}. Give the --out folder of an earlier `sde run`."
            );

    /// <summary>Locks a folder, and makes it if need be.</summary>
    public static RunFolder Lock(string path) =>
        TryLock(path)
        ?? throw new InvalidInputException(
            $"Another sde process is using {path}. Wait for it to finish, or choose another folder."
        );

    public Submission ReadSubmission()
    {
        try
        {
            return Json.Read<Submission>(File.ReadAllBytes(PathOf(InputFile)));
        }
        catch (JsonException error)
        {
            throw new InvalidInputException(
                $"{PathOf(InputFile)} is damaged, or from a newer sde ({error.Message}). Restore it from a copy, or update sde.",
                error
            );
        }
    }

    public string PathOf(string name) => System.IO.Path.Combine(Path, name);

    public void Dispose() => _lock.Dispose();

    private static RunFolder ClaimUnused(string name) =>
        FolderNames
            .Numbered($"{FolderNames.Safe(name)}-sde")
            .Where(path => !System.IO.Path.Exists(path))
            .Select(TryLock)
            .First(folder => folder is not null)!;

    private static RunFolder? TryLock(string path)
    {
        try
        {
            Directory.CreateDirectory(path);
            return new(
                path,
                new(System.IO.Path.Combine(path, LockFile), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None)
            );
        }
        catch (IOException error) when ((error.HResult & 0xFFFF) is 11 or 32 or 35)
        {
            // EWOULDBLOCK on Linux and macOS, and a sharing violation on Windows.
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                $"Cannot write in the folder '{path}': {error.Message.TrimEnd('.')}. Choose another.",
                error
            );
        }
    }

    // The input goes first when these are deleted, so that an interrupted overwrite cannot pair it with another database.
    private IEnumerable<string> OwnFiles(Submission next)
    {
        IEnumerable<string> FilesOf(Submission submission) =>
            submission.Study is null
                ? FolderNames
                    .Of([.. submission.Series.Select(series => series.Name)])
                    .SelectMany(_ => ResultFiles.All.Reverse(), System.IO.Path.Combine)
                    .Concat(submission.Series.Count > 1 ? [SeriesSummary.FileName] : [])
                : StudyFiles.All;

        var files = FilesOf(next);
        try
        {
            files = File.Exists(PathOf(InputFile)) ? files.Union(FilesOf(ReadSubmission())) : files;
        }
        catch (InvalidInputException)
        {
            // A damaged run can still be replaced.
        }

        return new[] { InputFile, RunRecord.FileName }.Concat(SqliteDatabase.Files).Concat(files).Select(PathOf);
    }
}
