// SPDX-License-Identifier: GPL-2.0
/*
 * Runs the KUnit suites on the shim, or those whose names begin with an argument.
 * It prints "pass", "fail" or "skip", a case's name and a reason, between tabs.
 * With "--record OPTIONS" it runs recorder.c instead.
 */

#include <kunit/resource.h>
#include <kunit/static_stub.h>
#include <kunit/test.h>
#include <linux/kernel_read_file.h>
#include <linux/vmalloc.h>

#include "../rig/rig.h"
#include "recorder.h"

#define RUNNER_MAX_STUBS	4
#define RUNNER_VECTORS		"/vectors/"

struct runner_action {
	struct runner_action *next;
	kunit_action_t *action;
	void *context;
};

struct runner_case {
	struct kunit test;
	struct kunit_suite *suite;
	struct kunit_case *spec;
	struct runner_action *actions;
	void *stubs[RUNNER_MAX_STUBS][2];
	unsigned int nr_stubs;
};

static struct runner_case *runner_case(struct kunit *test)
{
	return container_of(test, struct runner_case, test);
}

int kunit_add_action_or_reset(struct kunit *test, kunit_action_t *action, void *context)
{
	struct runner_action *new = libc_resize(NULL, sizeof(*new));

	*new = (struct runner_action){ runner_case(test)->actions, action, context };
	runner_case(test)->actions = new;
	return 0;
}

KUNIT_DEFINE_ACTION_WRAPPER(runner_kfree, kfree, const void *);

void *kunit_kmalloc_array(struct kunit *test, size_t count, size_t size, gfp_t flags)
{
	void *memory = kmalloc_array(count, size, flags);

	kunit_add_action_or_reset(test, runner_kfree, memory);
	return memory;
}

void __kunit_activate_static_stub(struct kunit *test, void *real, void *replacement)
{
	struct runner_case *run = runner_case(test);

	shim_require(run->nr_stubs < RUNNER_MAX_STUBS);
	run->stubs[run->nr_stubs][0] = real;
	run->stubs[run->nr_stubs++][1] = replacement;
}

static void *runner_find_stub(struct kunit *test, void *real)
{
	const struct runner_case *run = runner_case(test);
	unsigned int i;

	for (i = run->nr_stubs; i--;)
		if (run->stubs[i][0] == real)
			return run->stubs[i][1];
	return NULL;
}

void __kunit_do_failed_assertion(struct kunit *test, const struct kunit_loc *loc,
				 enum kunit_assert_type type, const struct kunit_assert *assert,
				 assert_format_t assert_format, const char *format, ...)
{
	char *reason = test->status_comment;
	va_list args;
	int len;

	if (test->status == KUNIT_FAILURE)
		return;
	test->status = KUNIT_FAILURE;
	len = scnprintf(reason, KUNIT_STATUS_COMMENT_SIZE, "%s:%d ", loc->file, loc->line);
	va_start(args, format);
	vsnprintf(reason + len, KUNIT_STATUS_COMMENT_SIZE - len, format ?: "", args);
	va_end(args);
}

void __kunit_abort(struct kunit *test)
{
	libc_throw();
}

void kunit_try_catch_throw(struct kunit_try_catch *try_catch)
{
	libc_throw();
}

/* The files that a guest has under /vectors, from the top of the tree */
ssize_t kernel_read_file_from_path(const char *path, loff_t offset, void **buf, size_t room,
				   size_t *file_size, enum kernel_read_file_id id)
{
	const size_t own = str_has_prefix(path, RUNNER_VECTORS "own");
	const size_t shared = str_has_prefix(path, RUNNER_VECTORS "shared");
	char here[PATH_MAX];
	size_t size;

	snprintf(here, sizeof(here), "%s%s", own ? "tests/vectors" : "../shared/vectors",
		 path + own + shared);
	*buf = libc_read_file(here, &size);
	return *buf ? size : -ENOENT;
}

void vfree(const void *file)
{
	libc_free(file);
}

static void runner_enter(void *arg)
{
	struct runner_case *run = arg;

	shim_require(!run->suite->init && !run->suite->exit && !run->suite->suite_init);
	run->spec->run_case(&run->test);
}

static bool runner_run(struct kunit_suite *suite, struct kunit_case *spec, const void *param,
		       const char *description)
{
	static const char * const results[] = {
		[KUNIT_SUCCESS] = "pass", [KUNIT_FAILURE] = "fail", [KUNIT_SKIPPED] = "skip",
	};
	struct runner_case run = { { .param_value = param }, suite, spec };

	current->kunit_test = &run.test;
	libc_try(runner_enter, &run);
	while (run.actions) {
		struct runner_action *last = run.actions;

		run.actions = last->next;
		last->action(last->context);
		libc_free(last);
	}
	current->kunit_test = NULL;

	shim_print("%s\t%s/%s%s%s\t%s\n", results[run.test.status], suite->name, spec->name,
		   param ? "/" : "", description, run.test.status_comment);
	return run.test.status != KUNIT_FAILURE;
}

static bool runner_run_suite(struct kunit_suite *suite)
{
	struct kunit_case *spec;
	bool passed = true;

	for (spec = suite->test_cases; spec->run_case; spec++) {
		char description[KUNIT_PARAM_DESC_SIZE] = "";
		const void *param = NULL;

		if (!spec->generate_params)
			passed &= runner_run(suite, spec, NULL, "");
		else
			while ((param = spec->generate_params(param, description)))
				passed &= runner_run(suite, spec, param, description);
	}
	return passed;
}

static bool runner_is_chosen(const struct kunit_suite *suite, char **prefixes)
{
	bool chosen = !*prefixes;

	for (; *prefixes; prefixes++)
		chosen |= strstarts(suite->name, *prefixes);
	return chosen;
}

int main(int argc, char **argv)
{
	struct kunit_suite *suite;
	bool passed = true;
	int found = 0;

	shim_boot();
	rig_prepare();
	if (argc == 3 && !strcmp(argv[1], "--record")) {
		record_session(argv[2]);
		return 0;
	}

	kunit_hooks.get_static_stub_address = runner_find_stub;
	atomic_inc(&kunit_running.key.enabled);

	shim_for_each(suite, shim_suites) {
		if (!runner_is_chosen(suite, argv + 1))
			continue;
		passed &= runner_run_suite(suite);
		found++;
	}
	shim_require(found);
	return !passed;
}
