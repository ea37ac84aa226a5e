using System.Text.Json;
using SdeCluster.Formats.Overviews;
using SdeCluster.Formats.Studies;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Storage.Runs;

/// <summary>An output folder that this process has locked. The operating system drops the lock if the process dies.</summary>
public sealed class RunFolder : IDisposable
{
    private const string InputFile = "input.json";
    private const string LockFile = ".lock";

    // How each system says that another process holds a lock, in the low half of an HResult.
    private const int ErrorCodeMask = 0xFFFF;
    private const int WouldBlockOnLinux = 11;
    private const int WouldBlockOnMac = 35;
    private const int SharingViolationOnWindows = 32;

    private readonly FileStream _lock;

    private RunFolder(string path, FileStream held)
    {
        Path = path;
        _lock = held;
    }

    public string Path { get; }

    /// <summary>Claims a folder for a new sweep, and saves what is asked, so that it can be resumed from this moment on.</summary>
    public static RunFolder Create(string? path, Submission submission, bool overwrite)
    {
        var name = submission is { Name: "", Id: not "local" } ? submission.Id : submission.Name;
        var folder = path is null ? ClaimUnused(name) : Lock(path);
        var earlier = folder.OwnFiles(submission).Where(File.Exists).ToList();
        if (earlier.Count > 0 && !overwrite)
        {
            folder.Dispose();
            throw new InvalidInputException(
                $"{path} already holds results or a run ({System.IO.Path.GetFileName(earlier[^1])}). Choose another {Setting.Out}, continue that run with `sde resume {Shell.Quote(path!)}`, or replace it with {Setting.Overwrite}."
            );
        }

        earlier.ForEach(File.Delete);
        AtomicFile.Write(folder.PathOf(InputFile), Json.WriteBytes(submission));
        return folder;
    }

    public static bool Exists(string path) => File.Exists(System.IO.Path.Combine(path, InputFile));

    /// <summary>Whether a folder was claimed for this very sweep on a server, and has none of its results yet, or only some.</summary>
    public static bool AwaitsResults(string path, Submission submission)
    {
        if (!Exists(path))
        {
            return false;
        }

        using var folder = Lock(path);
        var claimed = folder.ReadSubmission();
        if (claimed.Id != submission.Id || claimed.Fingerprint() != submission.Fingerprint())
        {
            return false;
        }

        var present = folder.OwnFiles(submission).Where(File.Exists);
        return RunRecord.Read(folder).Partial
            || present.All(file => System.IO.Path.GetFileName(file) is InputFile or RunRecord.FileName);
    }

    public static RunFolder Open(string path)
    {
        if (Exists(path))
        {
            return Lock(path);
        }

        throw new InvalidInputException(
            Directory.Exists(path)
                ? $"{path} holds no run to resume: it has no {InputFile}. Give the --out folder of an earlier `sde run`, or start one."
                : $"There is no folder {path}. Give the --out folder of an earlier `sde run`."
        );
    }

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
            var lockPath = System.IO.Path.Combine(path, LockFile);
            var held = new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            return new RunFolder(path, held);
        }
        catch (IOException error) when (IsHeldByAnother(error))
        {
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

    private static bool IsHeldByAnother(IOException error) =>
        (error.HResult & ErrorCodeMask) is WouldBlockOnLinux or WouldBlockOnMac or SharingViolationOnWindows;

    private static IEnumerable<string> ResultFilesOf(Submission submission)
    {
        if (submission.Study is not null)
        {
            return StudyFiles.All;
        }

        var subfolders = FolderNames.Of([.. submission.Series.Select(series => series.Name)]);
        var files = subfolders.SelectMany(_ => ResultFiles.All.Reverse(), System.IO.Path.Combine);
        return submission.Series.Count > 1 ? files.Concat(OverviewFiles.All) : files;
    }

    // The input goes first when these are deleted, so that an interrupted overwrite cannot pair it with another database.
    private IEnumerable<string> OwnFiles(Submission next)
    {
        var files = ResultFilesOf(next);
        try
        {
            if (Exists(Path))
            {
                files = files.Union(ResultFilesOf(ReadSubmission()));
            }
        }
        catch (InvalidInputException)
        {
            // A damaged run can still be replaced.
        }

        return new[] { InputFile, RunRecord.FileName }.Concat(SqliteDatabase.Files).Concat(files).Select(PathOf);
    }
}
